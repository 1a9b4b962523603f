"""A table whose rows wait in a temporary file, so that memory does not grow with a corpus."""

import pickle
import tempfile
import threading
import weakref
from collections.abc import Iterator
from typing import Any

Row = dict[str, Any]

_MOST_BYTES_IN_MEMORY = 1 << 20


class Rows:
    """Rows as dicts, which can be gone through any number of times. `pandas.DataFrame` takes it."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._end = 0
        self._count = 0

    def _add(self, rows: list[Row]) -> None:
        with self._lock:
            self._file.seek(self._end)
            pickle.dump(rows, self._file)
            self._end = self._file.tell()
            self._count += len(rows)

    def __iter__(self) -> Iterator[Row]:
        offset = 0
        while offset < self._end:
            with self._lock:
                self._file.seek(offset)
                rows = pickle.load(self._file)
                offset = self._file.tell()
            yield from rows

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return f"<planish.Rows: {self._count}>"

    def __reduce__(self) -> tuple[type[list[Row]], tuple[list[Row]]]:
        return (list, (list(self),))


def failure_summary(rows: Rows) -> list[str]:
    """A warning, if some of the rows have an `error`."""
    failures = (row for row in rows if row["error"] is not None)
    first = next(failures, None)
    if first is None:
        return []
    others = sum(1 for _ in failures)
    more = f"; {others} more failed" if others else ""
    return [f"{first['shader']}: {first['error']}{more}"]
