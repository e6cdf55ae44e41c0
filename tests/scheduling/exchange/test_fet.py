import pytest

from scheduling.exchange.imported import BadInput
from solver.options import Options
from solver.pipeline import solve
from solver.problem import Lecture
from tests.files import fet_file, notes, read, rule


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_fet_file_becomes_a_term(encoding):
    imported = read("school.fet", fet_file().encode(encoding))
    problem = imported.problem
    assert {group.id: group.size for group in problem.groups} == {"1A i": 10, "1A ii": 10, "1B": 15}
    physics, choir = problem.courses
    assert (physics.groups, physics.teachers, physics.blocks, physics.rooms) == (
        ("1A i", "1A ii"),
        ("Peña",),
        (2, 1),
        ("Lab",),
    )
    assert (len(choir.groups), choir.needs_room) == (3, False)
    assert problem.teacher["Ruiz"].availability == ("1110", "0111")
    assert imported.timetable.lectures == (Lecture("1 Coro", 1, 2, locked=True),)
    assert [(x.kind, x.teachers, x.max) for x in problem.rules] == [
        ("days", ("Ruiz",), 1),
        ("idle", "all", 1),
        ("idle", "all", 2),
    ]
    assert (problem.order, problem.ignored) == ("WGCT", ())
    assert "Inactive activities left out: 1." in notes(imported)
    assert solve(problem, Options(seconds=5), imported.timetable).score.complete


def test_a_virtual_room_stands_for_its_real_ones():
    imported = read("school.fet", fet_file(rule("SubjectPreferredRoom", Subject="Coro", Room="Labs")))
    assert imported.problem.course["1 Coro"].rooms == ("Lab",)
    assert solve(imported.problem, Options(seconds=5), imported.timetable).score.complete


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            fet_file(rule("TeacherMaxHoursDaily", Teacher_Name="Gil", Maximum_Hours_Daily=2)),
            "ConstraintTeacherMaxHoursDaily: there is no teacher named “Gil”.",
        ),
        (fet_file().replace("<Students>1A", "<Students>9Z"), "Activity 1: there is no group named “9Z”."),
        (fet_file().replace("<Name>Ruiz", "<Name>Peña"), "Teacher Peña: “Peña” appears twice."),
        (fet_file()[:-20], "Line 2, column"),
        ("<?xml version='1.0'?><html/>", "neither a FET file"),
    ],
    ids=range(5),
)
def test_a_fault_is_named(content, said):
    with pytest.raises(BadInput) as refusal:
        read("school.fet", content)
    assert said in str(refusal.value)
