"""The cells of lines of the plainest kind, as most weather files have, found all at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from .lines import NEWLINE
from .texts import Texts

_WORD = 8  # characters that are compared at once, as one whole number
_FEW = 2048  # different cells; a table of this size stays in the processor's cache
_FIRST_CHARACTERS = (255 * np.tri(_WORD + 1, _WORD, -1, np.uint8)).view(np.uint64).ravel()  # masks


@dataclass(frozen=True)
class PlainCells:
    """Lines of ASCII with no quotes, which all have `width` cells."""

    width: int
    _text: bytes
    _edges: np.ndarray
    """Where the text has the delimiter or line break before each cell, and after the last."""

    @classmethod
    def of(cls, lines: bytes, count: int, delimiter: str) -> Self | None:
        """From `count` lines with line breaks between them. None if they are not so plain."""
        if not lines.isascii() or b'"' in lines:
            return None
        text = b"\n".join([b"", lines, b" " * 2 * _WORD])
        characters = np.frombuffer(text, np.uint8)
        is_edge = characters == ord(delimiter)
        is_edge |= characters == NEWLINE
        edges = np.flatnonzero(is_edge)
        width, rest = divmod(len(edges) - 1, count)
        if rest or (characters[edges[::width]] != NEWLINE).any():
            return None
        return cls(width, text, edges)

    def texts(self, columns: Sequence[int]) -> Texts | None:
        """The cells of some columns, line by line. None if one is absent, or has long cells."""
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
