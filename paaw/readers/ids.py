"""Workers' ids, which stay text."""

import re
import unicodedata
from functools import partial

from ledger.privacy import mask_numbers
from paaw.readers import headings
from paaw.readers.amounts import CellError
from paaw.readers.problems import quoted
from paaw.readers.tables.columns import Cells, Column
from paaw.readers.tables.table import Table

MAX_ID_LENGTH = 200

_DIGITS_AS_ZEROS = str.maketrans("123456789", "0" * 9, "- ")


def field_place(table: Table, field: str) -> int | None:
    remedy = f"Head the right one '{field}', and rename the other."
    return table.choose(headings.candidates(table.headings, field), f"the {field}", remedy)


def read_ids(table: Table, place: int, required: bool = True) -> Column:
    column = table.column(place)
    faults = {0: "the worker_id is empty. Give each row one."} if required else {}
    together = "|".join(column.texts)
    if not together.isascii():
        merged = Cells.of([unicodedata.normalize("NFC", text) for text in column.texts]).distinct()
        column = Column(merged.codes.take(column.codes), merged.texts)
    if (  # Looking at each id is slow, so only if any could be at fault.
        max(map(len, column.texts)) > MAX_ID_LENGTH
        or not (together.isascii() and together.isprintable())
        or "0" * 9 in together.translate(_DIGITS_AS_ZEROS)
    ):
        faults |= column.parse(partial(_check, guessed=table.sheet.guessed_encoding), None)[1]
    table.report(column, faults)
    return column


def _check(text: str, guessed: str | None) -> None:
    if mask_numbers(text) != text:
        raise CellError(
            "the id looks like a Social Security number (nine digits), which is never kept or "
            "printed. Give the workers other ids."
        )
    if len(text) > MAX_ID_LENGTH or re.search(r"[\x00-\x1f\x7f-\x9f]", text):
        raise CellError(
            f"the id {quoted(text)} has a control character, or more than {MAX_ID_LENGTH} "
            "characters. Give a plain one."
        )
    if guessed and not text.isascii():
        raise CellError(
            f"the file is not UTF-8, so the id {quoted(text)} is only a guess. Name the code "
            f"page, which may be --encoding {guessed}, or save it as UTF-8."
        )
