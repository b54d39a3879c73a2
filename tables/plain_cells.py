"""The cells of lines of the plainest kind, as most weather files have, found all at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from .texts import Texts

_WORD = 8  # characters that are compared at once, as one whole number
_NEWLINE = ord("\n")
_FEW = 2048  # different cells; a table of this size stays in the processor's cache
_FIRST_CHARACTERS = (255 * np.tri(_WORD + 1, _WORD, -1, np.uint8)).view(np.uint64).ravel()  # masks


@dataclass(frozen=True)
class PlainCells:
    """Lines of ASCII with no quotes, which all have `width` cells."""

    width: int
    _text: bytes
    _edges: np.ndarray
    """The place in the text of the delimiter before each cell, and of that after the last."""

    @classmethod
    def of(cls, lines: list[str], delimiter: str) -> Self | None:
        """None if the lines are not so plain."""
        text = f"\n{delimiter}".join(["", *lines, " " * 2 * _WORD]).encode(errors="surrogatepass")
        if not text.isascii() or b'"' in text:
            return None
        width = lines[0].count(delimiter) + 1
        characters = np.frombuffer(text, np.uint8)
        edges = np.flatnonzero(characters == ord(delimiter))
        if (
            len(edges) != width * len(lines) + 1
            or (characters[edges[::width] - 1] != _NEWLINE).any()
        ):
            return None
        return cls(width, text, edges)

    def texts(self, columns: Sequence[int]) -> Texts | None:
        """The cells of some columns, line by line. None if one is absent, or has long cells.

        They are not trimmed, and the last of a line ends with a line break.
        """
        if max(columns) >= self.width:
            return None
        starts = self._edges[:-1].reshape(-1, self.width).take(columns, axis=1).ravel()
        lengths = self._edges[1:].reshape(-1, self.width).take(columns, axis=1).ravel()
        starts += 1
        lengths -= starts
        if (longest := lengths.max()) > 2 * _WORD:  # such as whole timestamps, which never repeat
            return None
        which, words = pd.factorize(self._words(starts, lengths), size_hint=_FEW)
        if longest > _WORD:
            rest, rests = pd.factorize(self._words(starts + _WORD, lengths - _WORD), size_hint=_FEW)
            which, pairs = pd.factorize(which * len(rests) + rest, size_hint=_FEW)
            words = np.column_stack([words[pairs // len(rests)], rests[pairs % len(rests)]])
        return Texts(words.view(f"S{words[0].nbytes}").ravel().astype(str).tolist(), which)

    def _words(self, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """The first characters of each span, as a number."""
        words = np.ndarray(len(self._text) - _WORD + 1, np.uint64, self._text, strides=(1,))[starts]
        words &= _FIRST_CHARACTERS.take(lengths, mode="clip")
        return words
