"""Days and hours as lists and grids write them, and the week that they imply."""
