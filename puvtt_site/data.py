"""The data directory and the secrets kept in it."""

from __future__ import annotations

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path


def data_directory() -> Path:
    folder = Path(os.environ.get("PUVTT_DATA") or user_data_path("puvtt", appauthor=False)).resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def kept_secret(path: Path) -> str:
    """Made on first use. Linking a finished file means that processes which start together read the same one."""
    if not path.exists():
        handle, draft = tempfile.mkstemp(dir=path.parent)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(50))
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        except OSError:  # A file system without links.
            Path(draft).replace(path)
        Path(draft).unlink(missing_ok=True)
    return path.read_text().strip()
