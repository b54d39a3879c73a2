"""The lines of a text, kept in one piece so that numpy can search them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Self, overload

import numpy as np

from .errors import TableError

MAX_LINES = 1_200_000  # a leap year of 30-second rows has 1,054,080
NEWLINE = ord("\n")


class Lines(Sequence[str]):
    """A line becomes a string only when it is asked for."""

    def __init__(self, text: str) -> None:
        self._bytes = text.encode(errors="surrogatepass")
        is_break = np.frombuffer(self._bytes, np.uint8) == NEWLINE
        if (count := np.count_nonzero(is_break)) > MAX_LINES:
            raise TableError(f"the file has {count:,} lines; the limit is {MAX_LINES:,}")
        breaks = np.flatnonzero(is_break)
        self._starts = np.concatenate([[0], breaks + 1, [len(self._bytes) + 1]])

    @classmethod
    def of(cls, lines: Iterable[str]) -> Self:
        return cls("\n".join(lines))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __iter__(self) -> Iterator[str]:
        return iter(self[:])

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        rows = range(len(self))[index]
        return self._text(range(rows, rows + 1)) if isinstance(rows, int) else self.take(rows)

    def take(self, rows: Sequence[int]) -> list[str]:
        return self._text(rows).split("\n") if rows else []

    def joined(self, rows: Sequence[int]) -> bytes:
        """These lines as UTF-8, with line breaks between them."""
        if isinstance(rows, range) and rows.step == 1:
            return self._bytes[self._starts[rows.start] : self._starts[rows.stop] - 1]
        wanted = np.asarray(rows, np.intp)
        starts, ends = self._starts[wanted].tolist(), (self._starts[wanted + 1] - 1).tolist()
        return b"\n".join([self._bytes[a:b] for a, b in zip(starts, ends, strict=True)])

    def sizes(self) -> np.ndarray:
        """Of each line, in bytes."""
        return np.diff(self._starts) - 1

    def begin_with_digit(self) -> np.ndarray:
        """Whether each line begins with 0 to 9."""
        first = np.frombuffer(self._bytes or b"\n", np.uint8).take(self._starts[:-1], mode="clip")
        return (first >= ord("0")) & (first <= ord("9"))

    def count_up_to_last(self, mark: str) -> int:
        """How many lines there are, down to the last that holds the mark."""
        return int(np.searchsorted(self._starts, self._bytes.rfind(mark.encode()), side="right"))

    def _text(self, rows: Sequence[int]) -> str:
        return self.joined(rows).decode(errors="surrogatepass")
