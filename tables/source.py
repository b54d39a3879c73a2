"""A file or a DataFrame, opened as a sheet of cells."""

import hashlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from .archives import unpack
from .beside import beside
from .cells import Sheet
from .decoding import decode_lines, read_bytes

FRAME_NAME = "DataFrame"  # stands in for a file's name


def frame_text(frame: pd.DataFrame) -> str:
    """A DataFrame as the CSV that is read in its place, with every digit of its numbers.

    An unnamed index that only numbers the rows is left out.
    """
    index = frame.index
    if isinstance(index, pd.DatetimeIndex):
        if index.tz and not index.hasnans:  # pandas takes ten times as long to write the offsets
            local = index.tz_localize(None)
            _, first, which = np.unique(local - index.tz_convert(None), True, True)
            offsets = np.array([index[row].isoformat()[-6:] for row in first.tolist()], object)
            index = pd.Index(np.datetime_as_string(local.to_numpy(), "s") + offsets[which])
        frame = frame.set_axis(index.rename("datetime"))
    numbers_rows = index.names == [None] and pd.api.types.is_integer_dtype(index)
    return frame.to_csv(index=not numbers_rows, lineterminator="\n", na_rep="NA")


def open_table(
    source: str | pd.DataFrame,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    to_csv: Callable[[bytes], bytes | None] = lambda data: None,
) -> tuple[Sheet, str]:
    """The cells of a file or a DataFrame, and the SHA-256 of its content.

    `to_csv` gives the caller's own formats as CSV, and None for any other content.
    """
    is_frame = isinstance(source, pd.DataFrame)
    data = frame_text(source).encode() if is_frame else read_bytes(Path(source))
    with beside(partial(hashlib.sha256, data)) as sha256:
        data, is_ours = (data, True) if is_frame else unpack(data, sheet)
        if (converted := to_csv(data)) is not None:
            data, is_ours = converted, True
        if is_ours:
            encoding, decimal = "utf-8", decimal or "."
        return Sheet(decode_lines(data, encoding), decimal), sha256().hexdigest()
