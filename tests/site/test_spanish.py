import gettext
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from django.utils import translation

from scheduling.exchange import formats
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.files import read
from tests.processes import puvtt

ROOT = Path(__file__).parents[2]
CATALOGUE = Path("puvtt_site/locale/es_MX/LC_MESSAGES/django.po")


def messages(path):
    with path.open("rb") as file:
        return [message for message in read_po(file) if message.id]


def placeholders(words):
    return set(re.findall(r"%\(\w+\)\w", words))


@pytest.mark.slow
def test_every_marked_string_has_its_translation_compiled(tmp_path):
    for folder in ("puvtt_site", "scheduling", "solver", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", "*.po"))
    subprocess.run(
        [sys.executable, "-m", "puvtt_site", "manage", "makemessages", "-l", "es_MX"], cwd=tmp_path, check=True
    )
    kept = messages(ROOT / CATALOGUE)
    assert {m.id for m in messages(tmp_path / CATALOGUE)} == {m.id for m in kept}, "run `make messages`"
    with (ROOT / CATALOGUE).with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    for message in kept:
        english, spanish = (message.id, message.string) if message.pluralizable else ([message.id], [message.string])
        assert all(spanish), english
        assert not message.fuzzy, english
        assert list(map(placeholders, spanish)) == list(map(placeholders, english)), english
        if message.context:  # The compiled catalogue joins the two so.
            english = [f"{message.context}\x04{words}" for words in english]
        found = [compiled.ngettext(*english, n) for n in (1, 2)] if english[1:] else [compiled.gettext(*english)]
        assert found == list(spanish), "run `make messages`"


def test_no_template_has_words_that_are_not_marked():
    for path in (ROOT / "templates").rglob("*.html"):
        source = re.sub(
            r"{% blocktranslate.*?endblocktranslate %}|{% block width %}.*?{% endblock", "{%", path.read_text()
        )
        source = re.sub(r"{%.*?%}|{{.*?}}|{#.*?#}|&\w+;|<code>.*?</code>", "", source)
        shown = re.findall(r'(?:title|aria-label|placeholder|alt)="([^"]*)"', source)
        words = re.findall(r"[A-Za-z]{2,}", " ".join([*shown, re.sub(r"<[^>]*>", " ", source)]))
        assert set(words) <= {"puvtt"}, path


@pytest.mark.parametrize("asked", ["es", "es-MX", "es-419,es;q=0.9", "es-ES"])
def test_the_browsers_language_is_used_until_it_is_switched(admin_client, asked):
    assert "Abrir un ciclo de muestra" in admin_client.get("/", headers={"Accept-Language": asked}).text
    admin_client.post("/language/", {"language": "en"})
    assert "Open a sample term" in admin_client.get("/", headers={"Accept-Language": asked}).text


@pytest.mark.parametrize("suffix", [".xlsx", ".zip"])
def test_tables_written_in_spanish_are_read_in_english(suffix):
    with translation.override("es-mx"):
        content = formats.WRITERS[suffix](EVERYTHING, EVERYTHING_TIMETABLE)
    with translation.override("en"):
        imported = read(f"a{suffix}", content)
    assert (imported.problem, imported.timetable) == (EVERYTHING, EVERYTHING_TIMETABLE)


@pytest.mark.slow
def test_the_command_line(tmp_path):
    (tmp_path / "a.csv").write_text("Aula,Cupo\nA1,muchos")
    told = puvtt("check", tmp_path / "a.csv", "--language", "es", status=2).stderr
    assert "celda B2: “muchos” no es un número entero." in told
