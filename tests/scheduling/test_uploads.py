from dataclasses import replace

from django.core.files.uploadedfile import SimpleUploadedFile

from scheduling.exchange import term_file
from scheduling.models import Term
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE


def test_a_malformed_term_is_named_on_the_page_and_nothing_is_stored(admin_client):
    content = term_file.write(replace(EVERYTHING, groups=EVERYTHING.groups[:1]), EVERYTHING_TIMETABLE)
    response = admin_client.post("/terms/upload/", {"file": SimpleUploadedFile("term.json", content)})
    assert "courses[1] (“G1+G2 Law”).groups: there is no group named “G2”." in response.text
    assert not Term.objects.exists()
