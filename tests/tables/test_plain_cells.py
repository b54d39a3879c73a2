"""The quick way of finding cells gives what splitting each line gives, or declines."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sunskin.tables import cells
from sunskin.tables.cells import Sheet
from sunskin.tables.errors import TableError
from sunskin.tables.lines import Lines
from sunskin.tables.plain_cells import PlainCells

CELL = st.text("01. -a", max_size=16)


def plain_cells(lines, delimiter):
    return PlainCells.of("\n".join(lines).encode(), len(lines), delimiter)


@given(st.lists(st.text('1a"é ', max_size=3), min_size=1, max_size=8), st.slices(9))
def test_lines_are_those_of_a_list(texts, part):
    lines = Lines.of(texts)
    assert (list(lines), lines[part], lines[-1]) == (texts, texts[part], texts[-1])
    assert list(lines.begin_with_digit()) == [text[:1] == "1" for text in texts]
    quoted = [number for number, text in enumerate(texts, 1) if '"' in text]
    assert lines.count_up_to_last('"') == max(quoted, default=0)


@given(st.lists(st.tuples(CELL, CELL, CELL), min_size=1, max_size=30), st.permutations([0, 1, 2]))
def test_it_finds_what_splitting_finds(rows, order):
    found = plain_cells([";".join(row) for row in rows], ";").texts(order[:2])
    assert list(found) == [r[c] for r in rows for c in order[:2]]
    assert found.distinct == list(dict.fromkeys(found))


@pytest.mark.parametrize(
    "lines",
    [["1,2", "3"], ["1,2", "3", "4,5,6"], ["1,2", "3,4,5,6"], ["1,2", '"3",4'], ["1,2", "٣,4"]],
)
def test_it_declines_other_lines(lines):
    assert plain_cells(lines, ",") is None


def test_it_declines_absent_columns_and_long_cells():
    plain = plain_cells(["1,2,3", f"{'4' * 16},{'5' * 17},6"], ",")
    assert list(plain.texts([0])) == ["1", "4" * 16]
    assert plain.texts([1]) is None and plain.texts([0, 3]) is None


@pytest.mark.parametrize("characters", [300, 10**6])
@pytest.mark.parametrize("mark", ".,")
def test_a_sheet_reads_the_same_in_any_number_of_parts(monkeypatch, characters, mark):
    monkeypatch.setattr(cells, "_CHUNK", characters)
    random = np.random.default_rng(1)
    values = random.normal(size=(500, 2)) * 10.0 ** random.integers(-3, 7, (500, 2))
    rows = [[f"{x:.{random.integers(7)}f}" for x in row] for row in values]
    rows += [["007", ".5"], ["-0", "5."], ["1e3", " +1 "], ["nan", "1" * 20]]
    lines = [f"{a}; day {i // 24} ;{b}".replace(".", mark) for i, (a, b) in enumerate(rows)]
    sheet, every = Sheet(Lines.of(lines), mark), range(len(lines))
    found = sheet.numbers(every, {"b": 2, "a": 0}, width=3)
    np.testing.assert_array_equal([found["a"], found["b"]], np.array(rows, float).T)
    days = sheet.texts(every, 1)
    assert list(days) == [f"day {i // 24}" for i in every] and len(days.distinct) == 21


def test_a_cell_that_is_no_number_is_refused_with_its_line():
    with pytest.raises(TableError, match=r"line 3: b is '1\.2\.3'"):
        Sheet(Lines("1,2\n3,N/A\n5,1.2.3"), ".").numbers(range(3), {"a": 0, "b": 1})


@pytest.mark.parametrize(("cell", "value"), [("1.5", 1.5), ('"1,5"', 1.5), ("1.234.567", 1234567)])
def test_between_commas_a_number_still_shows_its_mark(cell, value):
    sheet = Sheet(Lines(f"1,{cell}\n2,{cell}"))
    assert list(sheet.numbers(range(2), {"b": 1})["b"]) == [value, value]
