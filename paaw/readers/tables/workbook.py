"""The cells of a workbook: .xlsx, .xls or .ods."""

import datetime
import io
import re
import zipfile
from xml.etree import ElementTree

from paaw.errors import InputError
from paaw.readers.amounts import Cell
from paaw.readers.tables.columns import Row
from paaw.readers.text import MEGABYTE

MAX_PARTS = 2_000
MAX_CELLS = 30_000_000

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]{0,7})(\d{1,12})["']""")
_ERROR_CELL = re.compile(
    rb"""<(?:\w+:)?c (?=[^<>]*\br="([A-Z]{1,3})(\d{1,7})")"""
    rb"""(?:[^<>]*\bt="e"|[^<>]*><(?:\w+:)?f>[^<]*</(?:\w+:)?f>(?:<v ?/>|<v></v>)?</)"""
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(data: bytes, name: str, max_unpacked: int) -> list[tuple[str, list[Row]]]:
    """Every visible sheet, by name. Numbers are floats, dates ISO text, and empty cells ''."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        errors = _inspect(data, name, max_unpacked) if data.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
                rows = [[_cell(value) for value in row] for row in values]
                _mark_errors(rows, errors.get(about.name, []))
                sheets.append((about.name, list(enumerate(rows, 1))))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{name} is damaged, locked with a password, or not a workbook. "
            "Open it in a spreadsheet and save it as .xlsx or CSV."
        ) from None
    return sheets


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value).strip()


def _mark_errors(rows: list[list[Cell]], places: list[tuple[int, int]]) -> None:
    """The reader gives an error, or a formula never worked out, as empty: that would pass for 0."""
    for row, column in places:
        rows.extend([] for _ in range(row - len(rows)))
        cells = rows[row - 1]
        cells.extend([""] * (column - len(cells)))
        cells[column - 1] = cells[column - 1] or "#ERROR"


def _inspect(data: bytes, name: str, max_unpacked: int) -> dict[str, list[tuple[int, int]]]:
    """Refuse an archive that would exhaust memory. Returns where each sheet has error values."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > max_unpacked:
            raise InputError(
                f"{name} unpacks to more than the limit of {max_unpacked // MEGABYTE:,} MB or "
                f"{MAX_PARTS:,} parts. Save the table as CSV."
            )
        if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            raise InputError(
                f"{name} is an archive or a document, not an .xlsx or .ods workbook. "
                "Unpack it, or save the table as .xlsx or CSV."
            )
        errors = {}
        cells = 0
        for part in parts:
            content = archive.read(part)
            if part.filename.endswith((".xml", ".rels")) and _declares_entities(content):
                raise InputError(f"{name} declares XML entities, which are refused. Save it again.")
            if part.filename == "content.xml":
                cells += _ods_extent(content)
            elif b"sheetData" in content:
                cells += _xlsx_extent(content)
                if b't="e"' in content or b"f>" in content:
                    found = _ERROR_CELL.findall(content)
                    errors[part.filename] = [(int(row), _column(letter)) for letter, row in found]
            if cells > MAX_CELLS:
                raise InputError(
                    f"{name} spreads over more than {MAX_CELLS:,} cells. "
                    "Delete stray cells far from the table, or save it as CSV."
                )
        if not errors:
            return {}
        return {sheet: errors.get(part, []) for sheet, part in _sheet_parts(archive).items()}


def _declares_entities(content: bytes) -> bool:
    return b"<!ENTITY" in content or b"<!DOCTYPE" in content[:4096].replace(b"\0", b"")


def _xlsx_extent(content: bytes) -> int:
    """The cells of the rectangle around a sheet's values, all of which the reader allocates."""
    rows = 1
    seen = set()
    for reference in _REFERENCE.finditer(content):
        letters, row = reference.groups()
        if letters and not content.startswith(b"/", content.find(b">", reference.end()) - 1):
            rows = max(rows, int(row))
            seen.add(letters)
    columns = max(map(_column, seen), default=1)
    return rows * columns


def _ods_extent(content: bytes) -> int:
    """The same for OpenDocument, where one element can stand for a million rows or cells."""
    total = 0
    for table in content.split(b"<table:table "):
        row = rows = columns = 0
        for row_text in table.split(b"<table:table-row")[1:]:
            start, *cells = re.split(rb"<table:(?:covered-)?table-cell", row_text)
            row += _repeats(start)
            column = 0
            for cell in cells:
                column += _repeats(cell)
                if b"value" in cell or b"formula" in cell:
                    rows, columns = row, max(columns, column)
        total += rows * columns
    return total


def _repeats(element: bytes) -> int:
    found = re.search(rb"""-repeated=["'](\d+)""", element)
    return int(found[1]) if found else 1


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    return {
        sheet.get("name", ""): "xl/" + targets[value].removeprefix("/xl/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }
