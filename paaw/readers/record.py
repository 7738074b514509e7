"""One person's earnings record, in whatever format it comes."""

import html
import re
from pathlib import Path

from paaw.errors import InputError
from paaw.readers import spreadsheet
from paaw.readers.anypia import is_anypia, read_anypia
from paaw.readers.dates import parse_born
from paaw.readers.delimited import SEPARATORS, Row, split_rows
from paaw.readers.entries import Draft, Record, settle_birth
from paaw.readers.options import DEFAULTS, ReadOptions
from paaw.readers.pdf import is_pdf, pdf_text
from paaw.readers.problems import Problems, quoted
from paaw.readers.statement_text import find_birth, has_ssa_headings, read_statement_text
from paaw.readers.statement_xml import is_statement_xml, read_statement_xml
from paaw.readers.text import MEGABYTE, check_size, decode, read_bytes
from paaw.readers.workbook import choose_sheet, is_workbook, read_sheets

__all__ = ["Record", "parse_born", "parse_record", "read_record", "settle_birth"]

MAX_RECORD_BYTES = 20 * MEGABYTE
MAX_RECORD_TEXT_BYTES = 2 * MEGABYTE
MAX_RECORD_LINES = 20_000
MAX_UNPACKED_BYTES = 50 * MEGABYTE

_TOO_LARGE = "If it holds many workers, name the file that lists them with --workers."


def read_record(path: Path, options: ReadOptions = DEFAULTS) -> Record:
    """Read a record. Its format is told from its content, never from its name."""
    return parse_record(read_bytes(path, MAX_RECORD_BYTES, _TOO_LARGE), str(path), options)


def parse_record(data: bytes, name: str, options: ReadOptions = DEFAULTS) -> Record:
    """The same from a file's bytes. ``name`` is what messages call it."""
    check_size(len(data), MAX_RECORD_BYTES, name, _TOO_LARGE)
    if is_workbook(data):
        draft = _from_workbook(data, name, options)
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
            return read_statement_xml(text, name, options).finish(options.sum_duplicates)
        draft = _from_text(text, name, options)
    return _finish(draft, name, options)


def _finish(draft: Draft, name: str, options: ReadOptions) -> Record:
    record = draft.finish(options.sum_duplicates)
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
    splits: list[tuple[str, list[Row], Problems]] = []
    for separator in SEPARATORS:
        if separator in text:
            problems = Problems(name)
            rows = list(split_rows(text, separator, 1, problems))
            if layout := spreadsheet.find_headings(rows, Problems(name)):
                return spreadsheet.read_rows(rows, layout, problems, options, separator)
            splits.append((separator, rows, problems))
    spaced = spreadsheet.split_on_spaces(text)
    if not has_ssa_headings(text):
        if layout := spreadsheet.find_spaced_headings(text, spaced, Problems(name)):
            return spreadsheet.read_rows(spaced, layout, Problems(name), options, " ")
        splits.append((" ", spaced, Problems(name)))
    elif not re.search(r"\d{4}\t\d{4}", text):  # SSA's own amounts, not a spreadsheet's bare ones.
        splits = [split for split in splits if split[0] != "\t"]
    in_running_text = len(read_statement_text(text, name).entries)
    found = [(*spreadsheet.find_bare_rows(split[1]), *split) for split in splits]
    if found := [each for each in found if each[0] >= max(1, in_running_text)]:
        _, layout, separator, rows, problems = max(found, key=lambda each: each[0])
        return spreadsheet.read_rows(rows, layout, problems, options, separator)
    for separator, rows, problems in [] if in_running_text else splits:  # To say what is wrong.
        if separator != " " and (layout := spreadsheet.find_headings(rows, problems, dated=False)):
            return spreadsheet.read_rows(rows, layout, problems, options, separator)
    return None


def _from_workbook(data: bytes, name: str, options: ReadOptions) -> Draft:
    headed, bare, refusals = [], [], []
    for sheet in read_sheets(data, name, MAX_UNPACKED_BYTES):
        if options.sheet is not None and sheet.name.casefold() != options.sheet.casefold():
            continue
        problems = Problems(name, "row", sheet.name)
        rows = [row for row in enumerate(sheet.rows, 1) if any(cell != "" for cell in row[1])]
        try:
            layout = spreadsheet.find_headings(rows, problems)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        if layout:
            headed.append((sheet.name, rows, layout, problems))
        elif (found := spreadsheet.find_bare_rows(rows))[0]:
            bare.append((sheet.name, rows, found[1], problems))
    if refusals and not headed:
        raise refusals[0]
    if not (fitting := headed or bare):
        if options.sheet is not None:
            raise InputError(
                f"{name} has no earnings on a sheet {quoted(options.sheet)}. Check --sheet."
            )
        return Draft(Problems(name))
    _, rows, layout, problems = fitting[choose_sheet([s[0] for s in fitting], None, name)]
    draft = spreadsheet.read_rows(rows, layout, problems, options, "")
    if draft.born is None:
        text = "\n".join(" ".join(map(str, cells)) for _, cells in rows)
        find_birth(text, options.date_order, draft)
    return draft


def _without_tags(page: str) -> str:
    """The text of a saved web page, on the lines where it was."""
    return html.unescape(re.sub("<[^<>]*>", lambda tag: " " + "\n" * tag[0].count("\n"), page))
