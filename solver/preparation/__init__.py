"""What is worked out before a search: the layout, the checks, the budget of rooms, teachers and days."""
