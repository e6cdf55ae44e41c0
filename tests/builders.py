"""Small terms, said briefly."""

from solver.problem import Course, Group, Period, Problem, Room, Teacher


def course(name, hours=1, **fields):
    """`course("G1 Maths")` is Maths for G1, and `course("G1+G2 Law")` is shared."""
    groups, subject = name.split(" ", 1)
    return Course(name, subject, tuple(groups.split("+")), hours, **fields)


def teacher(name, *subjects, **fields):
    return Teacher(name, subjects, **fields)


def term(*courses, days=2, periods=4, rooms=None, groups=(), teachers=None, **fields):
    """Groups that are only mentioned are always available. By default each subject has a teacher of its own."""
    named = {group.id: group for group in groups}
    mentioned = {name: Group(name) for item in courses for name in item.groups}
    if teachers is None:
        teachers = [teacher(f"T {subject}", subject) for subject in dict.fromkeys(item.subject for item in courses)]
    return Problem(
        name="Test term",
        days=("Mon", "Tue", "Wed", "Thu", "Fri")[:days],
        periods=tuple(Period(f"{8 + p:02}:00", f"{9 + p:02}:00") for p in range(periods)),
        rooms=(Room("R1"), Room("R2")) if rooms is None else tuple(rooms),
        groups=tuple((mentioned | named).values()),
        teachers=tuple(teachers),
        courses=courses,
        **fields,
    )
