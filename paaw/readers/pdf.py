"""The text of a PDF."""

import io
import logging

from paaw.errors import InputError
from paaw.readers.text import MEGABYTE

MAX_PAGES = 50
MAX_DRAWING_BYTES = 5 * MEGABYTE


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def pdf_text(data: bytes, name: str, by_position: bool) -> str:
    """The text in the order it was drawn, or with ``by_position`` as it lies on the page."""
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # It logs each flaw that it mends.
    try:
        pages = PdfReader(io.BytesIO(data)).pages
        if len(pages) > MAX_PAGES:
            raise InputError(f"{name} has more than {MAX_PAGES} pages. Give the statement alone.")
        texts = []
        drawing = 0
        for page in pages:
            if (contents := page.get_contents()) is None:
                continue
            drawing += len(contents.get_data())
            if drawing > MAX_DRAWING_BYTES:
                raise InputError(
                    f"{name} unpacks to more than {MAX_DRAWING_BYTES // MEGABYTE} MB of text and "
                    "drawing. Give the statement alone."
                )
            texts.append(page.extract_text(extraction_mode="layout" if by_position else "plain"))
    except InputError:
        raise
    except Exception:  # pypdf lets errors of every type out of a damaged file.
        raise InputError(
            f"{name} is a damaged PDF, or needs a password. Download the statement again, "
            "or paste its earnings table into a text file."
        ) from None
    text = "\n".join(texts)
    if not text.strip():
        raise InputError(
            f"{name} has no text: it may be a scan. Download the statement from ssa.gov, "
            "or type the years and amounts into a spreadsheet."
        )
    return text
