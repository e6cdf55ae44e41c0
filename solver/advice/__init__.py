"""What a small change to the data would gain."""
