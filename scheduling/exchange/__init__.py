"""File formats, one to a module. Each maps to or from the same problem, and needs no database."""
