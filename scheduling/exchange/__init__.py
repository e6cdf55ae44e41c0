"""Files in and out, each to or from the same problem. It needs no database."""
