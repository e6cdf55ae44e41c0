"""What is worked out before a search: the term by number, the checks, the budget of rooms, teachers and days."""
