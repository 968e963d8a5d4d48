"""Sorts more rows than memory holds into groups."""

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Self

_MOST_HELD = 100_000


class Spool:
    """Its file has no name, so that no one else can read it and even a kill leaves nothing behind."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._places: dict[Any, list[int]] = {}
        self._held: dict[Any, list[Any]] = defaultdict(list)
        self._count = 0

    def add(self, group: Any, item: Any, rows: int = 1) -> None:
        self._held[group].append(item)
        self._count += rows
        if self._count >= _MOST_HELD:
            for name, items in self._held.items():
                self._places.setdefault(name, []).append(self._file.tell())
                pickle.dump(items, self._file)
            self._held.clear()
            self._count = 0

    def groups(self) -> Iterator[tuple[Any, list[Any]]]:
        """In the order in which they began. Nothing can be added afterwards."""
        return ((name, list(items)) for name, items in self.streams())

    def streams(self) -> Iterator[tuple[Any, Iterator[Any]]]:
        """The same, for groups that may themselves be large."""
        return ((name, self.items(name)) for name in self._places | dict.fromkeys(self._held, ()))

    def items(self, name: Any) -> Iterator[Any]:
        for place in self._places.get(name, ()):
            self._file.seek(place)
            yield from pickle.load(self._file)
        yield from self._held.get(name, ())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()
