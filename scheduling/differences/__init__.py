"""What differs between two states of a term, said once for every page that replaces something. No database."""
