import errno
import os
import subprocess
import sys

import pytest

from solver.annealing.cache_files import CheckedFiles

SCRIPT = """
from solver.annealing.compiler import entry

@entry
def doubled(number):
    return 2 * number

print(doubled(21), len(doubled.stats.cache_hits))
"""


@pytest.mark.slow
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path):
    def run():
        env = {**os.environ, "PUVTT_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, tmp_path / "script.py"], env=env, text=True).split()

    (tmp_path / "script.py").write_text(SCRIPT)
    assert run() == ["42", "0"]
    # As after a power cut: an empty file, and one with a hole.
    for ending, damaged in (("nbi", lambda whole: b""), ("nbc", lambda whole: whole[:300] + bytes(500) + whole[800:])):
        (file,) = (tmp_path / "cache").rglob(f"*.{ending}")
        file.write_bytes(damaged(file.read_bytes()))
        assert run() == ["42", "0"]
    assert run() == ["42", "1"]


def test_a_cache_that_cannot_be_written_is_only_missing(tmp_path, monkeypatch):
    def full(_self, _path):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(CheckedFiles, "_open_for_write", full)
    files = CheckedFiles(str(tmp_path), "doubled", 0)
    files.save("key", 42)
    assert files.load("key") is None
