"""A column of texts, which keeps each different text once."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, count
from typing import Self

import numpy as np


@dataclass(frozen=True)
class Texts:
    """A year's rows repeat their dates and times, so it is quick to read each of those once."""

    distinct: list[str]
    """In the order in which they first appear."""
    which: np.ndarray
    """Each row's place in `distinct`."""

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """The rows of the parts, in order and trimmed. A part may list a text twice."""
        listed = [text.strip() for part in parts for text in part.distinct]
        places = dict(zip(dict.fromkeys(listed), count()))
        place = np.fromiter(map(places.__getitem__, listed), np.intp, len(listed))
        firsts = accumulate((len(part.distinct) for part in parts), initial=0)
        rows = [first + part.which for first, part in zip(firsts, parts, strict=False)]
        return cls(list(places), place[np.concatenate([np.empty(0, np.intp), *rows])])

    def __getitem__(self, row: int) -> str:
        return self.distinct[self.which[row]]

    def __iter__(self) -> Iterator[str]:
        return map(self.distinct.__getitem__, self.which.tolist())
