"""Expected rows are those that Python's csv module wrote."""

import csv
import io
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from paaw.readers.problems import Problems
from paaw.readers.tables import delimited

CELLS = st.text('ab1ÿ ,;"\n|\t', max_size=4)


@settings(max_examples=200)
@given(
    rows=st.lists(st.lists(CELLS, max_size=4), max_size=12),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    piece=st.sampled_from([1, 12, 2**20]),
)
def test_rows_and_columns_keep_every_cell_and_its_line(rows, separator, quoting, piece):
    file, expected = io.StringIO(), []
    writer = csv.writer(file, delimiter=separator, quoting=quoting, lineterminator="\n")
    for row in [["x", "y", "z"], *rows]:
        if any(cell.strip() for cell in row):
            expected.append((file.getvalue().count("\n") + 1, [cell.strip() for cell in row]))
        writer.writerow(row)
    text, problems = file.getvalue().encode(), Problems("f")
    assert delimited.split_rows(text, separator, 1, problems) == expected
    assert not problems.report()

    with mock.patch.object(delimited, "PIECE_BYTES", piece):
        grid = delimited.split_columns(text, separator, expected[0], problems)
    columns = [grid.cells(place).distinct() for place in range(3)]
    found = [(line, [c.cell(row) for c in columns]) for row, line in enumerate(grid.lines)]
    fitting = [(line, [*row, "", ""][:3]) for line, row in expected[1:] if not any(row[3:])]
    assert [row for row in found if any(row[1])] == fitting
    for line in {line for line, row in expected if any(row[3:])}:
        assert f"line {line}: the row has more cells" in problems.report()


@pytest.mark.parametrize(
    ("text", "cells"),
    [('a, "b,c" ,d', ["a", "b,c", "d"]), ('5" pipe,"x, ""y"""', ['5" pipe', 'x, "y"'])],
)
def test_quotation_marks_as_people_type_them(text, cells):
    problems = Problems("f")
    assert delimited.split_rows(text.encode(), ",", 1, problems) == [(1, cells)]
    assert not problems.report()


def test_an_open_quotation_mark_swallows_no_row():
    problems = Problems("f")
    rows = delimited.split_rows(b'a,b\nc,"d\ne,f\ng,"h"\n', ",", 1, problems)
    assert [line for line, _ in rows] == [1, 2, 3, 4]
    assert problems.report().startswith("f, line 2: a quotation mark is not closed")
