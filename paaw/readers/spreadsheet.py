"""A person's own table: a row for each year, or a column for each."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from paaw.readers import headings
from paaw.readers.amounts import (
    NOT_YET_RECORDED,
    AmountReader,
    Cell,
    CellError,
    is_amount,
    not_a_year,
    parse_years,
)
from paaw.readers.dates import birth_date
from paaw.readers.delimited import MAX_COLUMNS, MAX_TITLE_ROWS, Row
from paaw.readers.entries import Draft, Entry
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems, quoted, year_spans

_SPACED_CELL = re.compile(
    rf"(?i:{NOT_YET_RECORDED.pattern})|\d{{4}} ?[-–] ?\d{{4}}\b"
    r"|(?:\$\s*)?(?:\d{1,3}(?:[\xa0\u202f]\d{3})+\b\S*|\S+)"
)
_PANEL = "A record is one person's. For many workers, name their file with --workers."


class Layout(NamedTuple):
    """Where the figures are. ``start`` is the position of the first row after any headings."""

    start: int
    year: int = 0
    amount: int = 1
    headings: Sequence[Cell] = ()
    wide: bool = False


def split_on_spaces(text: str) -> list[Row]:
    lines = enumerate(text.split("\n"), 1)
    return [(number, _SPACED_CELL.findall(line)) for number, line in lines if line.strip()]


def find_headings(rows: Sequence[Row], problems: Problems, dated: bool = True) -> Layout | None:
    """The layout of a table that has headings, below any title. If ``dated``, years must follow."""
    for place, (line, cells) in enumerate(rows[:MAX_TITLE_ROWS]):
        if not 2 <= len(cells) <= MAX_COLUMNS:
            continue
        try:
            if _heads_years(cells):
                return Layout(place + 1, headings=cells, wide=True)
            year = headings.find_column(cells, "year")
            below = [row for _, row in rows[place + 1 : place + 6] if len(row) > 1]
            if year is None or (dated and not any(parse_years(_at(row, year)) for row in below)):
                continue
            if (amount := _amount_column(cells, year)) is not None:
                return Layout(place + 1, year, amount, cells)
            if not any(is_amount(cell) for cell in cells):
                raise CellError(
                    "no column is headed as a year's Social Security earnings in dollars. "
                    "Head that column 'earnings'."
                )
        except CellError as error:
            if all(parse_years(cell) for cell in cells if is_amount(cell)):  # Else no headings.
                problems.stop(line, str(error))
    return None


def find_spaced_headings(text: str, rows: Sequence[Row], problems: Problems) -> Layout | None:
    """The same where only spaces part the cells, so that a heading may be several words."""
    lines = text.split("\n")
    for place, (line, cells) in enumerate(rows[:MAX_TITLE_ROWS]):
        if len(cells) <= MAX_COLUMNS and len(cells) > 1 and _is_run_of_years(cells):
            return Layout(place + 1, headings=cells, wide=True)
        below = rows[place + 1 : place + 6]
        widths = {len(row) for _, row in below if any(map(parse_years, row[:3]))}
        names = [headings.words(cell) for cell in cells[:MAX_COLUMNS]]
        if "year" not in names or not widths or any(map(is_amount, cells)):
            continue
        if names[:3] == ["year", "earnings", "earnings"]:  # AnyPIA's page: annual, then maximum.
            return Layout(place + 1, headings=["year", "earnings", "maximum"])
        apart: list[Cell] = list(re.split(r"\s{2,}|\t", lines[line - 1].strip()))
        for split in (apart, cells):
            fits = 2 <= len(split) <= max(widths)
            if fits and (layout := find_headings([(line, split), *below], problems)):
                return layout._replace(start=place + 1)
        if "medicare" in names and "security" not in names[: names.index("medicare")]:
            problems.stop(line, "the columns cannot be told apart. Separate them with tabs.")
    return None


def _is_run_of_years(cells: Sequence[Cell]) -> bool:
    try:
        return _heads_years(cells) and sum(not parse_years(cell) for cell in cells) <= 1
    except CellError:
        return False


def find_bare_rows(rows: Sequence[Row]) -> tuple[int, Layout]:
    """For a table with no headings: how many rows begin with a year and an amount, and where."""
    best = 0, Layout(0)
    starts = Counter(next((p for p, c in enumerate(cells) if c != ""), 0) for _, cells in rows)
    for year, _ in starts.most_common(5):
        count = sum(
            bool(parse_years(_at(cells, year))) and _is_figure(_at(cells, year + 1))
            for _, cells in rows
        )
        best = max(best, (count, Layout(0, year, year + 1)))
    return best


def read_rows(
    rows: Sequence[Row], layout: Layout, problems: Problems, options: ReadOptions, separator: str
) -> Draft:
    """``separator`` is what split the cells: '' for a workbook, a space for any white space."""
    draft = Draft(problems)
    body = [(line, cells) for line, cells in rows[layout.start :] if any(c != "" for c in cells)]
    if body and headings.is_units(body[0][1]):
        del body[0]
    if layout.wide:
        body = _earnings_row(body, layout, problems, separator)
        years = headings.year_columns(layout.headings)
        figures = [(n, (y, y), _at(cells, p)) for n, cells in body for p, y in years.items()]
    else:
        body = _year_rows(body, layout, draft, separator)
        spans = [(n, parse_years(cells[layout.year]), cells) for n, cells in body]
        figures = [(n, span, _at(cells, layout.amount)) for n, span, cells in spans if span]
    amounts = AmountReader([cell for *_, cell in figures], options.decimal_mark)
    empty = []
    for line, span, cell in figures:
        try:
            if cell == "":
                empty.append(span[0])
            elif isinstance(cell, str) and NOT_YET_RECORDED.match(cell):
                draft.entries.append(Entry(line, *span, None))
            else:
                draft.entries.append(Entry(line, *span, amounts.cents(cell)))
        except CellError as error:
            problems.add(line, str(error))
    if figures and len(empty) == len(figures):
        problems.add(figures[0][0], "every amount is empty. Fill in the earnings, in dollars.")
    elif empty:
        years_text = year_spans(sorted(set(empty)))
        draft.warnings.append(f"No amount is given for {years_text}, which is left out.")
    _read_person(body, layout, draft, options)
    return draft


def _at(cells: Sequence[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""


def _is_figure(cell: Cell) -> bool:
    text = str(cell)
    return is_amount(cell) or text.strip("$ ") == "-" or bool(NOT_YET_RECORDED.match(text))


def _heads_years(cells: Sequence[Cell]) -> bool:
    """Whether a row is a run of years, and not a year with amounts that look like years."""
    columns = headings.year_columns(cells)
    years = list(columns.values())
    others = [cell for place, cell in enumerate(cells) if place not in columns and cell != ""]
    if any(str(cells[place]).startswith("$") for place in columns) or any(map(is_amount, others)):
        return False
    labelled = any(headings.find_column(others, field) == 0 for field in ("year", "worker_id"))
    in_order = years in (sorted(set(years)), sorted(set(years), reverse=True))
    return len(years) >= 4 or (in_order and len(years) >= 3 - labelled)


def _amount_column(cells: Sequence[Cell], year: int) -> int | None:
    if (found := headings.find_earnings(cells)) is not None and found != year:
        return found
    others = [place for place, cell in enumerate(cells) if place != year and cell != ""]
    if not others:
        return year + 1
    (other, *more) = others
    unfit = more or is_amount(cells[other]) or headings.names_something_else(cells[other])
    return None if unfit else other


def _year_rows(body: list[Row], layout: Layout, draft: Draft, separator: str) -> list[Row]:
    """The rows that have a year. Any other that looks like a row of the table is an error."""
    problems = draft.problems
    dated = [(line, cells) for line, cells in body if parse_years(_at(cells, layout.year))]
    lines = {line for line, _ in dated}
    passed_over = []
    for line, cells in body:
        label, amount = _at(cells, layout.year), _at(cells, layout.amount)
        if line in lines:
            if _is_split(cells, layout, separator):
                problems.add(
                    line,
                    f"{quoted(f'{amount}{separator}{cells[layout.amount + 1]}')} could be one "
                    "amount or two cells. Write amounts with no separator in them.",
                )
            elif separator == " " and amount == "-" and is_amount(_at(cells, layout.amount + 1)):
                problems.add(line, "the dash could mean zero. Remove it, or write 0.")
        elif not any(map(headings.is_total, cells)):
            inside = not dated or dated[0][0] < line < dated[-1][0]
            year_like = bool(re.match(r"\W?\d[\dOol]", str(label))) and "$" not in str(label)
            if (_is_figure(amount) and (inside or year_like)) or (inside and year_like):
                problems.add(line, not_a_year(label))
            elif re.match(r"\d{4}\s+\$?\d", str(label)) or (label == "" and _is_figure(amount)):
                _refuse_unless_sum(line, label, amount, dated, layout, problems)
            elif layout.headings and (is_amount(amount) or year_like):
                passed_over.append(f"{problems.unit} {line} ({quoted(label)})")
    if passed_over:
        draft.warnings.append(f"Left out for want of a year: {', '.join(passed_over[:10])}.")
    if dated and not layout.headings and _has_second_year(dated[0][1][layout.amount :]):
        problems.add(dated[0][0], "another year and amount follow. Give each year its own row.")
    ages = {_age_offset(cells, layout) for _, cells in dated}
    if not layout.headings and len(dated) > 2 and len(ages) == 1 and None not in ages:
        problems.add(dated[0][0], "the second column holds ages. Head the columns: year, earnings.")
    return dated


def _refuse_unless_sum(
    line: int, label: Cell, amount: Cell, dated: list[Row], layout: Layout, problems: Problems
) -> None:
    """An amount with no year is the column's total, or else a year's earnings gone astray."""
    cells = [_at(row, layout.amount) for _, row in dated]
    amounts = AmountReader(cells, None)
    try:
        total = sum(amounts.cents(cell) for cell in cells if is_amount(cell))
        if label == "" and abs(amounts.cents(amount) - total) <= 100 * len(cells):
            return
    except CellError:
        pass
    problems.add(line, not_a_year(label))


def _has_second_year(cells: list[Cell]) -> bool:
    """Whether the cells from the amount on go into a second table, set beside the first."""
    pairs = pairwise(cell for cell in cells[1:] if cell != "")
    return any(parse_years(year) and year != cells[0] and is_amount(then) for year, then in pairs)


def _age_offset(cells: list[Cell], layout: Layout) -> int | None:
    age = str(_at(cells, layout.amount)).removesuffix(".0")
    years = parse_years(cells[layout.year])
    return years[0] - int(age) if years and re.fullmatch("[0-9]{1,2}", age) else None


def _is_split(cells: list[Cell], layout: Layout, separator: str) -> bool:
    """Whether the separator may have cut an amount such as 12,345 in two."""
    amount, after = (str(_at(cells, layout.amount + step)) for step in (0, 1))
    heading = _at(layout.headings, layout.amount + 1)
    width = len(layout.headings)
    surplus = any(cell != "" for cell in cells[width:])
    if separator == "," and not surplus and re.fullmatch(r"\d\d?", after):
        return False
    if separator not in (",", " ") or (amount == after and len(cells) == layout.amount + 2):
        return False
    if (
        not surplus
        and heading != ""
        and not re.search("note|comment|employer", str(heading).lower())
    ):
        return False
    thousands = re.fullmatch(r"\$? ?[1-9]\d{0,2}", amount) and re.fullmatch(r"\d{3}(\.\d+)?", after)
    cents = separator == "," and re.fullmatch(r"[\d.]+", amount) and re.fullmatch(r"\d\d", after)
    return bool(thousands or cents)


def _earnings_row(body: list[Row], layout: Layout, problems: Problems, separator: str) -> list[Row]:
    """The one row of earnings under a row of years; others may be labelled Medicare, say."""
    columns = headings.year_columns(layout.headings)
    rows = [row for row in body if any(_is_figure(_at(row[1], place)) for place in columns)]
    if len(rows) > 1:
        labels = [" ".join(map(str, cells[: min(columns)])) for _, cells in rows]
        try:
            chosen = headings.find_earnings(labels)
        except CellError:
            chosen = None
        if chosen is None:
            rows = [
                row for row, label in zip(rows, labels, strict=True) if not headings.is_total(label)
            ]
        else:
            rows = [rows[chosen]]
    if len(rows) > 1:
        problems.stop(rows[1][0], f"this is a second row of amounts. {_PANEL}")
    for line, cells in rows:
        width = len(layout.headings)
        if any(map(is_amount, cells[width:])) or (separator == " " and len(cells) != width):
            problems.stop(line, "the amounts do not line up with the years. Give one for each.")
    return rows


def _read_person(body: list[Row], layout: Layout, draft: Draft, options: ReadOptions) -> None:
    """Take the date of birth from its column, and refuse the rows of a second person."""
    for field in ("worker_id", "birth_date", "sex"):
        try:
            place = headings.find_column(layout.headings, field)
        except CellError:
            continue
        if place is None:
            continue
        values = {str(_at(cells, place)): line for line, cells in reversed(body)}
        values.pop("", None)
        if len(values) > 1 and headings.words(layout.headings[place]) != "name":
            numbered = len(values) == len(body) and all(map(is_amount, values))
            if not numbered or headings.words(layout.headings[place]) != "id":
                draft.problems.stop(sorted(values.values())[1], f"a second worker begins. {_PANEL}")
        for value, line in values.items():
            try:
                if field == "birth_date":
                    draft.born = birth_date(value, options.date_order)
                elif field == "sex":
                    draft.sex = headings.SEXES.get(value.lower())
            except CellError as error:
                draft.problems.add(line, str(error))
