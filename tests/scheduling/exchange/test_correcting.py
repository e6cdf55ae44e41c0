"""A corrected file corrects the term, and leaves what the director did since."""

import io
from dataclasses import replace

import pytest

from scheduling.exchange import formats, term_file
from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading import json_file
from scheduling.exchange.reading.correcting import corrected, without_courses
from scheduling.exchange.reading.renaming import renamed_term, renamed_timetable
from solver.problem import Group, Rule, Timetable
from tests.files import notes, read, workbook
from tests.foreign import ASC

HEAD = "Subject,Group,Teacher,Monday,Tuesday,Wednesday,Thursday,Friday,Room\n"
ART, LAW, LAB, SECOND = ROWS = (
    "Art,1A,Rosa Vega,08:00-10:00,,08:00-10:00,,,R1\n",
    "Law,1A,Ben Okoro,10:00-11:00,10:00-11:00,10:00-11:00,,,R1\n",
    "Art,1A,Jorge Hernández,,08:00-10:00,,,,R2\n",
    "Law,1B,Ben Okoro,08:00-09:00,08:00-09:00,,,,R3\n",
)
LIST = HEAD + "".join(ROWS)
UNTIMED = """Subject,Group,Teacher,Hours
Art,1A,Rosa Vega,4
Law,1A,Ben Okoro,3
Art,1A,Jorge Hernández,2
Law,1B,Ben Okoro,2
"""


def locked(content=LIST, name="list.csv"):
    first = read(name, content)
    return first.problem, replace(
        first.timetable, lectures=tuple(x._replace(locked=True) for x in first.timetable.lectures)
    )


def upload(term, content, name="list.csv", **answers):
    content = content.encode() if isinstance(content, str) else content
    imported = formats.read(name, io.BytesIO(content), term[0], answers, timetable=term[1])
    result = corrected(*term, imported)
    json_file.read(term_file.write(result.problem, result.timetable))
    return result, imported


def after(term, content, name="list.csv", **answers):
    result = upload(term, content, name, **answers)[0]
    return result.problem, result.timetable


def edited(term, course, **changes):
    courses = tuple(replace(x, **changes) if x.id == course else x for x in term[0].courses)
    return replace(term[0], courses=courses), term[1]


def times(timetable, course):
    return sorted((x.day, x.period, x.length, x.locked) for x in timetable.lectures if x.course == course)


def divided(term):
    parts = ("1A x", "1A y")
    groups = (*(Group(name, size=10, part_of=("1A",)) for name in parts), term[0].group["1B"])
    courses = tuple(replace(x, groups=parts) if x.groups == ("1A",) else x for x in term[0].courses)
    return replace(term[0], groups=groups, courses=courses), term[1]


def worked_on():
    term, renamed = locked(), {("course", "1A Law"): "Civics"}
    term = renamed_term(term[0], renamed), renamed_timetable(term[1], renamed)
    term = edited(edited(term, "1A Art", room_kind="studio"), "1B Law", teachers=None, max_per_day=1)
    return divided((term[0], replace(term[1], teachers={"1B Law": "Ben Okoro"}, held_teachers=frozenset(["1B Law"]))))


@pytest.mark.parametrize("term", [locked, worked_on])
@pytest.mark.parametrize("content", [LIST, HEAD + "".join(reversed(ROWS)), LIST.replace("1A", "1a"), HEAD + LAW])
def test_the_same_list_changes_nothing(term, content):
    assert after(term(), content) == term()


@pytest.mark.parametrize("suffix", [".xlsx", ".zip", ".json", ".csv"])
def test_an_export_from_before_a_lock_and_a_division_undoes_neither(suffix):
    first = read("list.csv", LIST)
    content, term = formats.WRITERS[suffix](first.problem, first.timetable), divided(locked())
    assert after(term, content, f"term{suffix}") == term
    assert not after(term, content, f"term{suffix}", locks="release")[1].locks().lectures


def test_one_hour_less_shortens_the_course():
    problem, timetable = after(
        locked(), LIST.replace("10:00-11:00,,,R1", ",,,R1").replace(",08:00-10:00,,,R1", ",08:00-09:00,,,R1")
    )
    assert (problem.course["1A Law"].hours, problem.course["1A Art"].blocks) == (2, (2, 1))
    assert times(timetable, "1A Art") == [(0, 0, 2, True), (2, 0, 1, True)]
    assert times(timetable, "1A Law") == [(0, 2, 1, True), (1, 2, 1, True)]


def test_a_time_that_cannot_be_read_shortens_nothing():
    term = locked()
    assert after(term, LIST.replace("10:00-11:00,,,R1", "22:00-23:00,,,R1")) == term


def test_a_lecture_that_the_file_moves_keeps_its_own_lock():
    problem, timetable = locked()
    timetable = replace(timetable, lectures=tuple(x._replace(locked=x.day == 2) for x in timetable.lectures))
    moved = after((problem, timetable), LIST.replace("10:00-11:00,,,R1", ",,10:00-11:00,R1"))[1]
    assert times(moved, "1A Law") == [(0, 2, 1, False), (1, 2, 1, False), (4, 2, 1, True)]


def test_a_renamed_subject_takes_its_courses_teachers_and_rules_along():
    problem, timetable = locked()
    rule = Rule("hours", courses=("1A Law",), subjects=("Law",), max=9)
    result = upload((replace(problem, rules=(rule,)), timetable), LIST.replace("Law", "Ethics"))[0]
    assert result.renamed == {
        ("course", "1A Law"): "1A Ethics",
        ("course", "1B Law"): "1B Ethics",
        ("subject", "Law"): "Ethics",
    }
    assert result.problem.rules == (replace(rule, courses=("1A Ethics",), subjects=("Ethics",)),)
    assert result.problem.teacher["Ben Okoro"].subjects == ("Ethics",)
    assert (result.problem.hours, result.problem.one_course_per_group) == (11, True)
    assert times(result.timetable, "1A Ethics") == times(timetable, "1A Law")


def test_a_changed_group_is_the_same_course_unless_the_director_says_not():
    term, content = locked(), LIST.replace("Law,1B", "Law,1C")
    result = upload(term, content)[0]
    assert (result.renamed, result.problem.hours) == ({("course", "1B Law"): "1C Law"}, 11)
    assert after(term, content, **{"course-1c-law": "+"})[0].hours == 13


def test_a_subject_is_recognised_after_its_lectures_were_moved():
    problem, timetable = locked()
    moved = replace(timetable, lectures=tuple(x._replace(day=x.day + 2) for x in timetable.lectures))
    result = upload((problem, moved), LIST.replace("Law,1A", "Civil Law,1A"))[0]
    assert (result.renamed, result.problem.one_course_per_group) == ({("course", "1A Law"): "1A Civil Law"}, True)


def test_one_more_row_adds_to_the_timetable():
    term = locked()
    result = upload(term, HEAD + "Drawing,1B,Rosa Vega,,,,08:00-10:00,,R3\n")[0]
    assert (result.timetable.lectures[:-1], result.problem.hours) == (term[1].lectures, 13)
    assert result.listed == {"1B Drawing"}


def test_another_section_of_a_subject_is_a_new_course():
    head = "Title,Section,Instructor,Days,Time,Room\n"
    rows = "Biology,01,Rosa Vega,MW,8:00-9:00,R1\nBiology,02,Rosa Vega,MW,9:00-10:00,R1\n"
    term = locked(head + rows)
    assert list(after(term, head + "Biology,03,Rosa Vega,TTH,8:00-9:00,R1\n")[0].course) == [
        "Biology 01",
        "Biology 02",
        "Biology 03",
    ]
    assert list(after(term, head + rows.replace(",02,", ",04,"))[0].course) == ["Biology 01", "Biology 04"]


def test_a_missing_course_is_kept_until_it_is_removed():
    problem, timetable = locked()
    term = replace(problem, rules=(Rule("hours", courses=("1A Law",), max=9),)), timetable
    result, imported = upload(term, LIST.replace(LAW, "Latin,1A,Ben Okoro,,,,08:00-09:00,,R1\n"))
    assert (set(result.problem.course) - result.listed, result.problem.one_course_per_group) == ({"1A Law"}, False)
    assert "Ben Okoro has several courses with 1A" in notes(imported)
    result = without_courses(result, ["1A Law"])
    assert (result.problem.hours, result.problem.one_course_per_group) == (9, True)
    assert (times(result.timetable, "1A Law"), result.problem.rules[0].active) == ([], False)


def test_a_divided_groups_name_means_its_parts():
    term = divided(locked())
    for content in (
        HEAD + "Latin,1A,Ida Lund,,,,08:00-09:00,,R1\n",
        "Subject,Group,Teacher,Hours\nLatin,1A,Ida Lund,1\n",
    ):
        problem = after(term, content)[0]
        assert (problem.course["1A Latin"].groups, problem.groups) == (("1A x", "1A y"), term[0].groups)
    assert [group.size for group in after(term, "Group,Students\n1A,31\n")[0].groups] == [16, 15, None]


def test_a_course_that_was_divided_with_its_group_stays_so():
    problem, timetable = edited(divided(locked()), "1A Law", groups=("1A x",))
    term = (
        replace(problem, courses=(*problem.courses, replace(problem.course["1A Law"], id="y", groups=("1A y",)))),
        timetable,
    )
    assert after(term, LIST) == term


def test_a_list_with_no_times_only_takes_out_what_no_longer_fits():
    term = divided(locked())
    assert after(term, UNTIMED) == term
    problem, timetable = after(term, UNTIMED.replace("Vega,4", "Vega,2").replace("Law,1B", "Laws,1B"))
    assert (problem.course["1A Art"].blocks, times(timetable, "1A Art")) == ((2,), [(0, 0, 2, True)])
    assert (times(timetable, "1B Laws"), len(timetable.lectures)) == (times(term[1], "1B Law"), 7)


def test_a_list_without_teachers_or_rooms_leaves_the_terms():
    term = locked()
    assert after(term, "Subject,Group,Monday,Tuesday\nLaw,1B,08:00-09:00,08:00-09:00\n") == term


def test_a_grid_corrects_its_courses():
    def grid(*cells):
        times = ("08:00-09:00", "09:00-10:00")
        return workbook(
            **{"1A": [["Group 1A"], ["Time", "Monday", "Tuesday", "Wednesday"], *zip(times, *cells, strict=True)]}
        )

    art, law = "Art\nRosa Vega\nR1", "Law\nBen Okoro\nR1"
    term = locked(grid((art, law), (art, law), (art, None)), "grid.xlsx")
    law = law.replace("Law", "Ethics")
    problem, timetable = after(term, grid((art, law), (art, law), (None, None)), "grid.xlsx")
    assert {course.id: course.hours for course in problem.courses} == {"1A Art": 2, "1A Ethics": 2}
    assert [x.locked for x in timetable.lectures] == [True] * 4


def test_a_course_renamed_in_our_tables_is_the_same():
    term, renamed = locked(), {("course", "1A Law"): "Civics"}
    wanted = renamed_term(term[0], renamed), renamed_timetable(term[1], renamed)
    result = upload(term, formats.WRITERS[".zip"](*wanted), "term.zip")[0]
    assert (result.problem, result.timetable, result.renamed) == (*wanted, renamed)


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("Jorge Hernández", "Dr. Jorge Hernández", True),
        ("María Elena Ruiz", "Ma. Elena Ruiz", True),
        ("Margaret Whitfield", "Margaret Whitfeild", True),
        ("Mario López", "María López", False),
        ("Irma Soto", "Irma Soto Gil", False),
        ("Profesor 12", "Profesor 13", None),
        ("Rosa Vega", "Luis Vega", None),
    ],
)
def test_a_name_much_like_another_is_a_question(first, second, same):
    one, other = ART.replace("Rosa Vega", first), SECOND.replace("Ben Okoro", second)
    term = read("list.csv", HEAD + one + LAW).problem
    for content, base in ((HEAD + one + other, None), (HEAD + other, term)):
        imported = read("list.csv", content, base)
        asked = [question for question in imported.questions if question.key.startswith("who-")]
        assert imported.problem.course["1B Law"].teachers == (first if same else second,)
        assert len(asked) == (same is not None)
        for question in asked:
            overruled = read("list.csv", content, base, **{question.key: "+" if same else first})
            assert overruled.problem.course["1B Law"].teachers == (second if same else first,)


@pytest.mark.parametrize(("content", "heading"), [(LIST, "Programme"), (LIST, "Carrera"), (UNTIMED, "Programme")])
def test_a_programme_column_reaches_the_groups(content, heading):
    head, *rows = content.splitlines()
    rows = [f"{row},{'Design' if '1A' in row else 'Business'}" for row in rows]
    problem = read("list.csv", "\n".join([f"{head},{heading}", *rows])).problem
    assert {group.id: group.programme for group in problem.groups} == {"1A": "Design", "1B": "Business"}


@pytest.mark.parametrize("suffix", [".xlsx", ".zip", ".json"])
def test_held_teachers_are_written_and_read(suffix):
    term = worked_on()
    assert read(f"term{suffix}", formats.WRITERS[suffix](*term)).timetable == term[1]
    assert b"held_teachers" not in term_file.write(term[0], Timetable())


def test_a_held_course_needs_a_chosen_teacher():
    content = term_file.write(*worked_on()).replace(b'"held_teachers": ["1B Law"]', b'"held_teachers": ["Civics"]')
    with pytest.raises(BadInput, match=r"timetable.held_teachers\[0\]: “Civics” has no chosen teacher"):
        read("term.json", content)


@pytest.mark.parametrize("suffix", [None, ".zip", ".json"])
def test_a_name_that_was_merged_away_does_not_come_back(suffix):
    content = LIST.replace("Ben Okoro,08", "Benny,08")
    term, name = locked(LIST.replace("R3", "R2")), f"term{suffix or '.csv'}"
    content = formats.WRITERS[suffix](*locked(content)) if suffix else content.encode()
    former = {"teacher": {"Benny": "Ben Okoro"}, "room": {"R3": "R2"}}
    imported = formats.read(name, io.BytesIO(content), term[0], timetable=term[1], former_names=former)
    result = corrected(*term, imported)
    assert (result.problem, result.timetable) == term
    assert "“Benny” was read as “Ben Okoro”" in notes(imported)


def test_a_list_with_a_column_course_is_a_list_the_second_time_too():
    content = "Course,Instructor,Days,Start,End,Room\nArt,Rosa Vega,MWF,8:00,9:00,R1\nLaw,Ben Okoro,TR,9:00,10:00,R1\n"
    term = locked(content)
    assert after(term, content) == term
    assert after(term, content.replace("MWF", "MW"))[0].course["Art"].hours == 2


def test_another_programs_export_again_changes_nothing():
    term = locked(ASC, "school.xml")
    renamed = {("course", course.id): f"Course {n}" for n, course in enumerate(term[0].courses)}
    term = renamed_term(term[0], renamed), renamed_timetable(term[1], renamed)
    assert after(term, ASC, "school.xml") == term


def test_a_corrected_list_with_no_times_may_bring_a_new_group():
    problem = after(locked(), UNTIMED + "Latin,2A,Ida Lund,3\n")[0]
    assert (problem.course["2A Latin"].teachers, problem.hours) == (("Ida Lund",), 14)
