import re
from dataclasses import replace

import pytest

from scheduling.models import Run
from scheduling.services import terms
from solver.problem import Lecture, Rule, Timetable
from tests.builders import course, term

ALL_CLEAR, REPAIR = "The checks found nothing", "Repair with the fewest moves"
TERM = term(course("G1 Maths", 2), course("G1 Law"))
MATHS = (Lecture("G1 Maths", 0, 0, 1, "R1"), Lecture("G1 Maths", 1, 0, 1, "R1"))
LAW = Lecture("G1 Law", 0, 1, 1, "R1")
STAFF = {"G1 Maths": "T Maths", "G1 Law": "T Law"}
IN_R2 = Rule("in_rooms", groups=("G1",), rooms=("R2",))


@pytest.fixture
def home(admin_client):
    def page(*lectures, problem=TERM, teachers=STAFF):
        return admin_client.get(terms.create(problem, Timetable(lectures, teachers), None).get_absolute_url())

    return page


def test_a_sound_timetable_and_none_at_all_are_clear(home):
    sound, empty = home(*MATHS, LAW).text, home(teachers={}).text
    assert ALL_CLEAR in sound and "nothing clashes" in sound and REPAIR not in sound
    assert ALL_CLEAR in empty and "Current timetable" not in empty


@pytest.mark.parametrize(
    ("lectures", "more", "said"),
    [
        ([LAW._replace(period=0)], {}, "2 clashes"),
        ([LAW._replace(room=None)], {}, "1 lecture has no room"),
        ([LAW._replace(room=None, locked=True)], {}, "1 lecture has no room"),
        ([LAW], {"teachers": {"G1 Law": "T Law"}}, "2 lectures have no teacher"),
        ([], {}, "1 hour has no place"),
        ([LAW], {"problem": replace(TERM, rules=(IN_R2,))}, "1 must is broken"),
        (
            [LAW],
            {"problem": replace(TERM, groups=(replace(TERM.groups[0], max_daily_hours=1),))},
            "1 limit is exceeded",
        ),
    ],
)
def test_each_fault_is_counted_and_leads_to_its_week_and_to_repair(admin_client, home, lectures, more, said):
    page = home(*MATHS, *lectures, **more)
    (fault,) = page.context["faults"]
    assert fault.words == said
    assert said in page.text and REPAIR in page.text and ALL_CLEAR not in page.text
    assert admin_client.get(fault.examples[0][1]).context["view"].resource.id in ("G1", "R1")


def test_the_button_starts_a_repair(admin_client, home):
    page = home(*MATHS)
    form = re.search(r'action="([^"]+)">\s*<input[^>]+><input type="hidden" name="order" value="(\w+)"', page.text)
    mode = re.search(f'name="mode" value="(\\w+)">{REPAIR}', page.text)
    admin_client.post(form[1], {"order": form[2], "mode": mode[1]})
    assert Run.objects.get().repair


def test_locks_alone_lead_to_generating(home):
    page = home(LAW._replace(room=None, locked=True), teachers={}).text
    assert "2 hours have no place" in page and "Generate the timetable below" in page and REPAIR not in page


def test_locks_that_clash_lead_to_the_data_and_not_to_repair(home):
    page = home(*(x._replace(locked=True) for x in (*MATHS, LAW._replace(period=0)))).text
    assert "2 clashes" in page and "First mend the data" in page and REPAIR not in page


def test_a_reader_is_told_and_offered_nothing(client, django_user_model):
    client.force_login(django_user_model.objects.create_user("reader"))
    page = client.get(terms.create(TERM, Timetable(MATHS, STAFF), None).get_absolute_url())
    assert "1 hour has no place" in page.text and REPAIR not in page.text
