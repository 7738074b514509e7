"""A person's own table: a row for each year, or a column for each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from paaw.readers import headings
from paaw.readers.amounts import AmountReader, Cell, CellError, is_amount, not_a_year, parse_years
from paaw.readers.dates import birth_date
from paaw.readers.entries import Draft, Entry
from paaw.readers.headings import Sense
from paaw.readers.layouts import Layout, is_figure
from paaw.readers.options import ReadOptions
from paaw.readers.pay import EMPTY, NO_DATA, UNRECORDED, PayReader, added
from paaw.readers.pay_columns import Chosen, choose_years, first_years
from paaw.readers.problems import Problems, quoted, year_spans
from paaw.readers.tables.choosing import words
from paaw.readers.tables.columns import Grid, Row, at
from paaw.readers.tables.files import Sheet
from paaw.readers.tables.table import Table, all_named, is_total, is_units
from paaw.readers.wide import read_wide

_PANEL = "A record is one person's. For many workers, name their file with --workers."

_Figure = tuple[int, tuple[int, int], int]
"""A line, its first and last year, and its cents or what stands for them."""


def read_rows(
    sheet: Sheet, rows: Sequence[Row], layout: Layout, problems: Problems, options: ReadOptions
) -> Draft:
    body = list(rows[layout.start :])
    if body and is_units(body[0][1]):
        del body[0]
    line = rows[max(layout.start - 1, 0)][0]
    table = Table(sheet, line, all_named(layout.headings), Grid.of(body), problems)
    draft = Draft(problems, warnings=table.notes, has_columns=True)
    if layout.years is None:
        body, figures = _across(table, body, options)
    else:
        body, figures = _down(table, body, layout, options)
    for line, span, cents in figures:
        if cents >= 0 or cents == UNRECORDED:
            draft.entries.append(Entry(line, *span, None if cents < 0 else cents))
    empty = [span[0] for _, span, cents in figures if cents in (EMPTY, NO_DATA)]
    if figures and len(empty) == len(figures):
        problems.add(figures[0][0], "every amount is empty. Fill in the earnings, in dollars.")
    elif empty:
        years = year_spans(sorted(set(empty)))
        draft.warnings.append(f"No amount is given for {years}, which is left out.")
    _read_person(body, layout.headings, draft, options)
    return draft


def _down(
    table: Table, body: list[Row], layout: Layout, options: ReadOptions
) -> tuple[list[Row], list[_Figure]]:
    year = choose_years(table, layout.years or {})
    spans = {line: span for line, cells in body if (span := parse_years(at(cells, year)))}
    dated = [row for row in body if row[0] in spans]
    names = list(layout.headings) or [""] * max(len(cells) for _, cells in dated)
    table = replace(table, headings=all_named(names), grid=Grid.of(dated))
    reader = PayReader(table, first_years(table, year), options)
    places = [place for place in range(len(names)) if place != year]
    if options.column or layout.headings:
        chosen = reader.choose(places)
    else:
        chosen = _second_column(table, dated, year, reader)
    for amount in chosen.places:
        for line, cells in dated:
            _check_cells(line, cells, amount, layout.headings, table)
    _check_undated(body, dated, year, chosen.places[0], bool(layout.headings), table)
    cents = reader.cents(chosen).tolist()
    return dated, list(zip(spans, spans.values(), cents, strict=True))


def _second_column(table: Table, dated: list[Row], year: int, reader: PayReader) -> Chosen:
    """With no headings the pay follows the year, unless the figures say that it does not."""
    line, first = dated[0]
    if _has_second_year(first[year + 1 :]):
        table.problems.stop(line, "another year and amount follow. Give each year its own row.")
    own = reader.dollars(year + 1)
    later = {
        p: each for p in range(year + 2, len(table.headings)) if (each := reader.dollars(p)).any()
    }
    counts_years = len(dated) > 2 and np.ptp(first_years(table, year) - own) == 0
    larger = [place for place, each in later.items() if np.mean((own > 0) & (5 * own < each)) > 0.8]
    if counts_years or larger:
        holds = (
            "holds ages or years" if counts_years else f"is far less than column {larger[0] + 1}"
        )
        remedy = "Head the columns, or give the number of the one that holds the pay with --column."
        table.problems.stop(line, f"the column after the year {holds}. {remedy}")
    table.choose({year + 1: 0, **dict.fromkeys(later, 1)}, "the pay", "")
    return Chosen([year + 1], sure=True)


def _check_undated(
    body: list[Row], dated: list[Row], year: int, place: int, headed: bool, table: Table
) -> None:
    """A row with no year that looks like a row of the table is an error."""
    problems, lines, passed_over = table.problems, set(table.grid.lines.tolist()), []
    for line, cells in body:
        if line in lines or any(map(is_total, cells)):
            continue
        label, amount = at(cells, year), at(cells, place)
        inside = not dated or dated[0][0] < line < dated[-1][0]
        year_like = bool(re.match(r"\W?\d[\dOol]", str(label))) and "$" not in str(label)
        if (is_figure(amount) and (inside or year_like)) or (inside and year_like):
            problems.add(line, not_a_year(label))
        elif re.match(r"\d{4}\s+\$?\d", str(label)) or (label == "" and is_figure(amount)):
            if label != "" or not _is_sum(amount, [at(row, place) for _, row in dated]):
                problems.add(line, not_a_year(label))
        elif headed and (is_amount(amount) or year_like):
            passed_over.append(f"{problems.unit} {line} ({quoted(label)})")
    if passed_over:
        table.notes.append(f"Left out for want of a year: {', '.join(passed_over[:10])}.")


def _is_sum(amount: Cell, cells: list[Cell]) -> bool:
    amounts = AmountReader(cells, None)
    try:
        total = sum(amounts.cents(cell) for cell in cells if is_amount(cell))
        return abs(amounts.cents(amount) - total) <= 100 * len(cells)
    except CellError:
        return False


def _has_second_year(cells: list[Cell]) -> bool:
    """Whether the cells from the amount on go into a second table, set beside the first."""
    pairs = pairwise(cell for cell in cells[1:] if cell != "")
    return any(parse_years(year) and year != cells[0] and is_amount(then) for year, then in pairs)


def _check_cells(
    line: int, cells: list[Cell], place: int, names: Sequence[Cell], table: Table
) -> None:
    """The separator may have cut an amount such as 12,345 in two."""
    separator = table.sheet.separator
    amount, after = (str(at(cells, place + step)) for step in (0, 1))
    if separator == " " and amount == "-" and is_amount(after):
        table.problems.add(line, "the dash could mean zero. Remove it, or write 0.")
    surplus = any(cell != "" for cell in cells[len(names) :])
    headed = not re.search("^$|note|comment|employer", str(at(names, place + 1)).lower())
    if separator not in (",", " ") or (amount == after and len(cells) == place + 2):
        return
    thousands = re.fullmatch(r"\$? ?[1-9]\d{0,2}", amount) and re.fullmatch(r"\d{3}(\.\d+)?", after)
    cents = separator == "," and re.fullmatch(r"[\d.]+", amount) and re.fullmatch(r"\d\d", after)
    if (thousands and (surplus or not headed)) or (cents and surplus):
        table.problems.add(
            line,
            f"{quoted(amount + separator + after)} could be one amount or two cells. Write "
            "amounts with no separator in them.",
        )


def _across(table: Table, body: list[Row], options: ReadOptions) -> tuple[list[Row], list[_Figure]]:
    """The row of earnings under a row of years; others may be labelled Medicare, say."""
    columns, width = headings.year_columns(table.headings), len(table.headings)
    rows = [row for row in body if any(is_figure(at(row[1], place)) for place in columns)]
    labels = [" ".join(map(str, cells[: min(columns)])).strip() for _, cells in rows]
    if len(rows) > 1 and (options.column or min(map(headings.sense, labels)) < Sense.UNKNOWN):
        turned = Grid.of([(table.line, [at(cells, p) for _, cells in rows]) for p in columns])
        years = np.array([year for _, year in columns.values()])
        reader = PayReader(replace(table, headings=labels, grid=turned), years, options)
        rows = [rows[place] for place in reader.choose(range(len(rows))).places]
        options = replace(options, column=())
    elif len(rows) > 1:
        rows = [row for row, label in zip(rows, labels, strict=True) if not is_total(label)]
        for line, _ in rows[1:]:
            table.problems.stop(line, f"this is a second row of amounts. {_PANEL}")
    for line, cells in rows:
        if any(map(is_amount, cells[width:])) or (
            table.sheet.separator == " " and len(cells) != width
        ):
            table.problems.stop(
                line, "the amounts do not line up with the years. Give one for each."
            )
    if not rows:
        return [], []
    years, cents = read_wide(replace(table, grid=Grid.of(rows)), options)
    totals = zip(years.tolist(), added(list(cents)).tolist(), strict=True)
    return rows, [(rows[0][0], (year, year), total) for year, total in totals]


def _read_person(
    body: list[Row], names: Sequence[Cell], draft: Draft, options: ReadOptions
) -> None:
    """Take the date of birth from its column, and refuse the rows of a second person."""
    for field in ("worker_id", "birth_date", "sex"):
        ranks = headings.candidates(names, field)
        if (place := min(ranks, key=ranks.__getitem__, default=None)) is None:
            continue
        values = {str(at(cells, place)): line for line, cells in reversed(body)}
        values.pop("", None)
        if len(values) > 1 and words(names[place]) != "name":
            numbered = len(values) == len(body) and all(map(is_amount, values))
            if not numbered or words(names[place]) != "id":
                draft.problems.stop(sorted(values.values())[1], f"a second worker begins. {_PANEL}")
        for value, line in values.items():
            try:
                if field == "birth_date":
                    draft.born = birth_date(value, options.date_order)
                elif field == "sex":
                    draft.sex = headings.SEXES.get(value.lower())
            except CellError as error:
                draft.problems.add(line, str(error))
