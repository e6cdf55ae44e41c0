"""Which teacher, group, room, subject or course a written name stands for."""
