"""What the application does to its rows, as plain functions."""
