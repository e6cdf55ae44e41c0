"""A package for each source, what they share, and laying what was read over a term."""
