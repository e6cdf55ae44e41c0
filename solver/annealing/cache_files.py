"""numba's cache files, with a damaged one taken as missing, so that the function is compiled again."""

from __future__ import annotations

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile

DIGEST_BYTES = hashlib.sha256().digest_size


class CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Each file starts with its digest: damaged machine code may unpickle well, and then crash the process."""

    def _write(self, path: str, value: Any) -> None:
        content = self._dump(value)
        # On a full disk the code is compiled again next time, which is better than not running.
        with suppress(OSError), self._open_for_write(path) as file:
            file.write(hashlib.sha256(content).digest() + content)

    def _read(self, path: str) -> Any:
        try:
            stored = Path(path).read_bytes()
        except OSError:
            return None
        digest, content = stored[:DIGEST_BYTES], stored[DIGEST_BYTES:]
        return pickle.loads(content) if hashlib.sha256(content).digest() == digest else None

    def _load_index(self) -> Any:
        # The entries stay pickled until the version is known: another numba's may not load.
        version, stamp, entries = self._read(self._index_path) or (None, None, b"")
        return pickle.loads(entries) if (version, stamp) == (self._version, self._source_stamp) else {}

    def _save_index(self, entries: Any) -> None:
        self._write(self._index_path, (self._version, self._source_stamp, self._dump(entries)))

    def _load_data(self, name: str) -> Any:
        return self._read(self._data_path(name))

    def _save_data(self, name: str, data: Any) -> None:
        self._write(self._data_path(name), data)


def check_cache_of(dispatcher: Any) -> None:
    dispatcher._cache._cache_file.__class__ = CheckedFiles
