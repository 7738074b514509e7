"""One person's earnings record, in whatever format it comes."""

import html
import re
from pathlib import Path

from paaw.errors import InputError
from paaw.readers import layouts
from paaw.readers.anypia import is_anypia, read_anypia
from paaw.readers.dates import parse_born
from paaw.readers.entries import Draft, Record, settle_birth
from paaw.readers.options import DEFAULTS, ReadOptions
from paaw.readers.pdf import is_pdf, pdf_text
from paaw.readers.problems import Problems, quoted
from paaw.readers.spreadsheet import read_rows
from paaw.readers.statement_text import find_birth, has_ssa_headings, read_statement_text
from paaw.readers.statement_xml import is_statement_xml, read_statement_xml
from paaw.readers.tables.choosing import choose_sheet
from paaw.readers.tables.columns import Row
from paaw.readers.tables.files import (
    SEPARATORS,
    Limits,
    Sheet,
    binary_sheets,
    text_sheets,
    unpacked,
)
from paaw.readers.tables.stored import JSON
from paaw.readers.text import MEGABYTE, check_size, decode, read_bytes

__all__ = ["Record", "parse_born", "parse_record", "read_record", "settle_birth"]

MAX_RECORD_BYTES = 20 * MEGABYTE
MAX_RECORD_TEXT_BYTES = 2 * MEGABYTE
MAX_RECORD_LINES = 20_000

_LIMITS = Limits(MAX_RECORD_BYTES, workbook=50 * MEGABYTE)
_TOO_LARGE = "If it holds many workers, name the file that lists them with --workers."


def read_record(path: Path, options: ReadOptions = DEFAULTS) -> Record:
    """Read a record. Its format is told from its content, never from its name."""
    return parse_record(read_bytes(path, MAX_RECORD_BYTES, _TOO_LARGE), str(path), options)


def parse_record(data: bytes, name: str, options: ReadOptions = DEFAULTS) -> Record:
    """The same from a file's bytes. ``name`` is what messages call it."""
    check_size(len(data), MAX_RECORD_BYTES, name, _TOO_LARGE)
    data = unpacked(data, name, MAX_RECORD_BYTES)
    if (sheets := binary_sheets(data, name, _LIMITS)) is not None:
        draft = _from_sheets(sheets, name, options)
    elif is_pdf(data):
        try:
            return _from_pdf(pdf_text(data, name, by_position=False), name, options)
        except InputError:  # The table may have been drawn a column at a time.
            return _from_pdf(pdf_text(data, name, by_position=True), name, options)
    else:
        check_size(len(data), MAX_RECORD_TEXT_BYTES, name, _TOO_LARGE)
        text = decode(data, name, options.encoding).utf8.decode()
        if "<!ENTITY" in text or re.search(r"<!DOCTYPE\s+(?!\s|html)", text, re.IGNORECASE):
            raise InputError(
                f"{name} declares a document type or XML entities, which are refused. "
                "Download the statement again."
            )
        if is_statement_xml(text):
            return read_statement_xml(text, name, options).finish(options)
        draft = _from_text(text, name, options)
    return _finish(draft, name, options)


def _finish(draft: Draft, name: str, options: ReadOptions) -> Record:
    record = draft.finish(options)
    if not draft.entries:
        raise InputError(
            f"{name} holds no earnings that can be read. Give the XML or PDF statement from "
            "ssa.gov, the table pasted from there, an AnyPIA case, or a table with the columns "
            "year and earnings."
        )
    return record


def _from_pdf(text: str, name: str, options: ReadOptions) -> Record:
    draft = read_statement_text(text, name, "text line")
    find_birth(text, options.date_order, draft)
    return _finish(draft, name, options)


def _from_text(text: str, name: str, options: ReadOptions) -> Draft:
    if not text.strip():
        raise InputError(f"{name} is empty. Save or download the record again.")
    if text.count("\n") > MAX_RECORD_LINES:
        raise InputError(
            f"{name} has more than {MAX_RECORD_LINES:,} lines, too many for one person's record. "
            + _TOO_LARGE
        )
    if text.startswith("{\\rtf"):
        raise InputError(f"{name} is rich text (RTF). Save it as plain text.")
    if JSON.match(text.encode()):
        return _from_sheets(text_sheets(text.encode(), name, _LIMITS), name, options)
    if is_anypia(text):
        return read_anypia(text, name)
    if re.search(r"<t[dr]\b", text, re.IGNORECASE):
        text = _without_tags(text)
        draft = read_statement_text(text, name)
    else:
        draft = _from_table(text, name, options) or read_statement_text(text, name)
    if draft.born is None:
        find_birth(text, options.date_order, draft)
    return draft


def _from_table(text: str, name: str, options: ReadOptions) -> Draft | None:
    """Read text that has rows and columns; None if it is better read as running text."""
    sheets = text_sheets(text.encode(), name, _LIMITS)
    splits = []
    for sheet in sorted(sheets, key=lambda sheet: SEPARATORS.index(sheet.separator)):
        rows = sheet.rows(problems := sheet.problems())
        if layout := layouts.find_headings(rows):
            return read_rows(sheet, rows, layout, problems, options)
        splits.append((sheet, rows, problems))
    spaced = Sheet(name, rows := layouts.split_on_spaces(text), unit="line", separator=" ")
    if not has_ssa_headings(text):
        if layout := layouts.find_spaced_headings(text, rows, Problems(name)):
            return read_rows(spaced, rows, layout, Problems(name), options)
        for sheet, rows, problems in splits:
            if layout := layouts.find_other_headings(rows):
                return read_rows(sheet, rows, layout, problems, options)
        splits.append((spaced, spaced.rows(Problems(name)), Problems(name)))
    elif not re.search(r"\d{4}\t\d{4}", text):  # SSA's own amounts, not a spreadsheet's bare ones.
        splits = [split for split in splits if split[0].separator != "\t"]
    in_running_text = len(read_statement_text(text, name).entries)
    found = [(*layouts.find_bare_rows(split[1]), *split) for split in splits]
    if found := [each for each in found if each[0] >= max(1, in_running_text)]:
        _, layout, sheet, rows, problems = max(found, key=lambda each: each[0])
        return read_rows(sheet, rows, layout, problems, options)
    for sheet, rows, problems in [] if in_running_text else splits:  # To say what is wrong.
        if sheet is not spaced and (layout := layouts.find_headings(rows, dated=False)):
            return read_rows(sheet, rows, layout, problems, options)
    return None


def _from_sheets(sheets: list[Sheet], name: str, options: ReadOptions) -> Draft:
    """A sheet that names the pay comes before any other, and one with no headings last."""
    ranked: dict[int, list[tuple[Sheet, list[Row], layouts.Layout]]] = {}
    for sheet in sheets:
        if sheet.name and (options.sheet or sheet.name).casefold() != sheet.name.casefold():
            continue
        if len(sheet.content) > MAX_RECORD_LINES and not sheet.name:
            raise InputError(f"{name} has too many rows for one person's record. {_TOO_LARGE}")
        rows = sheet.rows(sheet.problems())
        if layout := layouts.find_headings(rows):
            ranked.setdefault(int(not layout.names_pay), []).append((sheet, rows, layout))
        elif layout := layouts.find_other_headings(rows):
            ranked.setdefault(2, []).append((sheet, rows, layout))
        elif (found := layouts.find_bare_rows(rows))[0]:
            ranked.setdefault(2, []).append((sheet, rows, found[1]))
    if not ranked:
        if options.sheet is not None:
            raise InputError(
                f"{name} has no earnings on a sheet {quoted(options.sheet)}. Check --sheet."
            )
        return Draft(Problems(name))
    fitting = ranked[min(ranked)]
    sheet, rows, layout = fitting[choose_sheet([each[0].name for each in fitting], None, name)]
    draft = read_rows(sheet, rows, layout, sheet.problems(), options)
    if draft.born is None:
        text = "\n".join(" ".join(map(str, cells)) for _, cells in rows)
        find_birth(text, options.date_order, draft)
    return draft


def _without_tags(page: str) -> str:
    """The text of a saved web page, on the lines where it was."""
    return html.unescape(re.sub("<[^<>]*>", lambda tag: " " + "\n" * tag[0].count("\n"), page))
