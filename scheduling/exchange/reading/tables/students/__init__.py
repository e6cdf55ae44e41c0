"""Students and option sets in tables: enrolment lists, our own two tables, and electives marked in a list."""
