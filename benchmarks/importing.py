"""How long the page takes to preview a list of meetings: python -m benchmarks.importing"""

from __future__ import annotations

import argparse
import io
import os
import random
import tempfile
import time
from collections.abc import Iterator
from statistics import median

import django
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from openpyxl import Workbook

from benchmarks.common import header, row

REPEATS, MEETINGS_A_SECTION = 3, 3


def meetings(count: int) -> Iterator[list[str]]:
    yield ["NRC", "Materia", "Sección", "Días", "Hora", "Profesor", "Aula"]
    chance = random.Random(0)
    for number in range(count):
        section, hour = number // MEETINGS_A_SECTION, chance.randrange(7, 20)
        when = ["LAMJV"[(section + number % MEETINGS_A_SECTION) % 5], f"{hour:02}00-{hour + chance.randrange(2):02}59"]
        who = f"Apellido{section % 900} Segundo, Nombre"
        yield [str(10_000 + section), f"Materia {section // 5}", f"D{section % 5}", *when, who, f"X-{section % 300}"]


def files(count: int) -> dict[str, bytes]:
    book, content = Workbook(), io.BytesIO()
    for values in meetings(count):
        book.worksheets[0].append(values)
    book.save(content)
    return {"list.csv": "\n".join(map(";".join, meetings(count))).encode(), "list.xlsx": content.getvalue()}


def seconds(client: Client, name: str, content: bytes, count: int) -> float:
    began = time.perf_counter()
    page = client.post("/terms/upload/", {"file": SimpleUploadedFile(name, content), "into": ""}, follow=True)
    if f"with {count} lectures" not in page.text:
        raise SystemExit(f"{name} was misread")
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--meetings", type=int, nargs="+", default=[1_000, 10_000])
    counts = parser.parse_args().meetings
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(PUVTT_DATA=folder, DJANGO_SETTINGS_MODULE="puvtt_site.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        from django.contrib.auth.models import User

        client = Client(SERVER_NAME="localhost")
        client.force_login(User.objects.create_superuser("director"))
        header(["file", "meetings", "median (s)"])
        for count in counts:
            for name, content in files(count).items():
                row([name, count, median(seconds(client, name, content, count) for _ in range(REPEATS))])


if __name__ == "__main__":
    main()
