import json

import pytest

from scheduling.exchange import term_file
from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading import json_file
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE

WRITTEN = term_file.write(EVERYTHING, EVERYTHING_TIMETABLE)


def changed(path, value):
    data = holder = json.loads(WRITTEN)
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = value
    return json.dumps(data).encode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_every_field_comes_back_in_any_encoding(encoding):
    imported = json_file.read(WRITTEN.decode().encode(encoding))
    assert (imported.problem, imported.timetable) == (EVERYTHING, EVERYTHING_TIMETABLE)
    assert bool(imported.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["version"], 4, "version: the file is of format version 4"),
        (["days"], [], "days: at least one is needed."),
        (["days", 1], "Mon", "days[1]: “Mon” appears twice."),
        (["periods", 0, "start"], "8 o'clock", "periods[0].start: “8 o'clock” is not a time"),
        (["periods", 0, "end"], "07:00", "periods[0]: the period ends at 07:00, which is not after 08:00."),
        (["rooms", 1, "id"], "R1", "rooms[1] (“R1”).id: “R1” appears twice."),
        (["rooms", 0, "id"], " ", ".id: this is empty."),
        (["rooms", 0, "id"], "a\0b", "cannot be stored"),
        (["rooms", 0, "id"], "a\ud800", "cannot be stored"),
        (["rooms", 0, "id"], 101, "101 should be text"),
        (["rooms", 0, "capacity"], -1, "rooms[0] (“R1”).capacity: -1 is too small; the least is 0."),
        (["rooms", 0, "capacity"], True, "“True” is not a whole number."),
        (["groups", 0, "availability"], ["1111"], "one row for each day: 2, not 1."),
        (["groups", 0, "availability"], ["1111", "11"], "Tue needs one mark for each period: 4, not 2."),
        (["groups", 0, "availability"], ["1111", "11x1"], "“x” is not one of the marks"),
        (["courses", 0, "hours"], 10**9, "1000000000 is too large"),
        (["courses", 0, "hours"], 2.5, "“2.5” is not a whole number."),
        (["courses", 0, "hours"], None, "courses[0] (“G1 Maths”).hours: this is missing."),
        (["courses", 0, "blocks"], [2, 2], "the blocks add up to 4, but the hours are 3."),
        (["courses", 0, "groups"], "G1", "this should be a list"),
        (["courses", 0, "groups"], ["G1", "G1"], "“G1” appears twice."),
        (["courses", 0, "teachers"], ["Núñes"], "no teacher named “Núñes”. Did you mean “Núñez”?"),
        (["timetable", "lectures", 0, "day"], 2, "day 2 is outside the week"),
        (["timetable", "lectures", 0, "period"], 3, "runs past the day's last period"),
        (["timetable", "teachers", "Nothing"], "Núñez", "there is no course named “Nothing”."),
    ],
)
def test_a_fault_is_named_with_its_place(path, value, message):
    with pytest.raises(BadInput) as refusal:
        json_file.read(changed(path, value))
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "The file is empty."),
        (b'{\n"version": 1,,', "Line 2, column 14"),
        (b"[]", "The whole file: this should be an object"),
        (b"[" * 100_000, "nested more than 20 deep"),
        (b'{"id": "R1", "kind": 1, "kind": 2}', "The key “kind” appears twice in the object with “R1”."),
        ('{"a": "é",\n"b": "'.encode() + b'\xe9"}', "Line 2 has characters in an unknown encoding"),
    ],
    ids=range(6),
)
def test_what_is_not_a_term(content, message):
    with pytest.raises(BadInput) as refusal:
        json_file.read(content)
    assert message in str(refusal.value)


def test_a_misspelt_key_is_pointed_out():
    (note,) = json_file.read(changed(["teachers", 0, "max_hour"], 3)).notes
    assert str(note.message).endswith(
        "max_hour: this is not part of the format, and was left out. Did you mean “max_hours”?"
    )
