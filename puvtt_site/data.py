"""The data directory and the secrets kept in it."""

from __future__ import annotations

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path


def data_path() -> Path:
    return Path(os.environ.get("PUVTT_DATA") or user_data_path("puvtt", appauthor=False)).resolve()


def data_directory() -> Path:
    folder = data_path()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def kept_secret(path: Path) -> str:
    """Made on first use. Linking a finished file means that processes which start together read the same one."""
    if not path.exists():
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, "draft")
            draft.touch(0o600)
            draft.write_text(secrets.token_urlsafe(50))
            try:
                os.link(draft, path)
            except FileExistsError:
                pass
            except OSError:  # A file system without links.
                draft.replace(path)
    return path.read_text().strip()
