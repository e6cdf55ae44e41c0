"""What is handed out: schedules, forms, calendars, the website and the data tables."""
