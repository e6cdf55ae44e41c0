import json

import pytest

from scheduling.exchange import term_file
from scheduling.exchange.imported import BadInput
from scheduling.services import store, terms
from solver.score import score
from tests.examples import term_with_weeks
from tests.files import read

PROBLEM, TIMETABLE = term_with_weeks()


def test_a_term_file_with_weeks_is_of_version_3_and_loses_nothing():
    content = term_file.write(PROBLEM, TIMETABLE)
    imported = read("term.json", content)
    assert (json.loads(content)["version"], imported.problem, imported.timetable) == (3, PROBLEM, TIMETABLE)
    assert (imported.notes, score(PROBLEM, TIMETABLE).broken) == ((), ())


def test_a_stored_term_and_its_copy_lose_nothing(db):
    term = terms.create(PROBLEM, TIMETABLE, None)
    for pk in (term.pk, terms.copy(term, PROBLEM.name, None).pk):
        stored, timetable = store.read(pk)
        assert (stored.problem, timetable) == (PROBLEM, TIMETABLE)


@pytest.mark.parametrize(
    ("path", "value", "told"),
    [
        (("weeks", "even"), "01", "weeks.even: this pattern has 2 weeks and “odd” has 6"),
        (("weeks", "even"), "000000", "weeks.even: this pattern is held in no week."),
        (("weeks", "even"), "0x0x0x", "weeks.even: “x” is not one of the marks 1 and 0."),
        (("weeks", "even"), "1" * 63, "weeks.even: the text is longer than 62"),
        (("courses", 1, "weeks"), ["od"], "(“G1+G2 Law”).weeks: there is no pattern of weeks named “od”."),
        (("courses", 0, "block_weeks"), [[]], "block_weeks: the course has 2 lectures, but this gives the weeks of 1."),
        (("timetable", "lectures", 0, "weeks"), "never", ".weeks: there is no pattern of weeks named “never”."),
        (("bells", "Sun"), [], "bells.Sun: the week has no day of this name."),
        (("bells", "Mon"), [{"start": "08:00", "end": "09:00"}] * 5, "bells.Mon: this day has 5 periods"),
        (("walks", 0, "between"), ["North", "North"], "walks[0].between: a walk needs two different buildings."),
    ],
)
def test_a_bad_pattern_bell_or_walk_is_refused_with_its_place_and_cause(path, value, told):
    inner = data = term_file.to_data(PROBLEM, TIMETABLE)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    with pytest.raises(BadInput) as refusal:
        read("term.json", json.dumps(data).encode())
    assert told in str(refusal.value)
