"""The text files that Untis exports, GPU001.TXT and its fellows."""
