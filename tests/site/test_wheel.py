import json
import subprocess
import sys
import sysconfig
import urllib.request
import venv
from pathlib import Path

import pytest

from scheduling.exchange import term_file
from solver.problem import Timetable
from tests.builders import course, term
from tests.processes import Server, until

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
def test_the_wheel_serves_and_solves_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True, capture_output=True)
    venv.create(tmp_path / "env")
    python, puvtt = tmp_path / "env/bin/python", tmp_path / "env/bin/puvtt"
    install = ["--python", python, "install", "--no-deps", next(tmp_path.glob("*.whl"))]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    # The dependencies are borrowed. A folder named in a .pth file has its own ones ignored, and so the checkout too.
    packages = next((tmp_path / "env/lib").glob("*/site-packages"))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    found = subprocess.check_output([python, "-c", "import solver; print(solver.__file__)"], cwd=tmp_path, text=True)
    assert Path(found).is_relative_to(packages)

    (tmp_path / "in.json").write_bytes(term_file.write(term(course("G1 Maths", 3)), Timetable()))
    subprocess.run(
        [puvtt, "solve", "in.json", "--out", "out.json", "--xlsx", "out.xlsx", "--seconds", "2"],
        cwd=tmp_path,
        check=True,
    )
    assert len(json.loads((tmp_path / "out.json").read_text())["timetable"]["lectures"]) == 3

    subprocess.run([puvtt, "website", "out.json", "--out", "site"], cwd=tmp_path, check=True)
    assert "G1" in (tmp_path / "site/index.html").read_text()

    with Server(tmp_path / "data", program=[puvtt], cwd=tmp_path) as server:
        until(server.healthy)
        assert b"Create the first account" in urllib.request.urlopen(server.printed).read()
        in_spanish = urllib.request.Request(server.printed, headers={"Accept-Language": "es"})
        assert b"Cree la primera cuenta" in urllib.request.urlopen(in_spanish).read()
        for name in ("css/base.css", "js/site.js", "django_htmx/htmx-2.min.js"):
            assert urllib.request.urlopen(f"{server.address}/static/{name}").status == 200
