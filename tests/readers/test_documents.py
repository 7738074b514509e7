"""Real PDFs and workbooks, built here from known figures."""

import datetime
import io
import zipfile
import zlib
from pathlib import Path

import pypdf
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from paaw.errors import InputError
from paaw.readers.options import ReadOptions
from paaw.readers.panel import read_earnings, read_panel
from paaw.readers.record import parse_record, read_record

DATA = Path(__file__).parents[1] / "data" / "records"
DOLLARS = {year: 640 + 1354 * (year - 1987) for year in range(1987, 2007)}
CENTS = {year: 100 * amount for year, amount in DOLLARS.items()}
ROWS = [("Year", "Earnings"), *DOLLARS.items()]


@pytest.mark.parametrize("name", ["statement-v2.xml", "anypia-case.pia", "paste-whole-page.txt"])
def test_a_column_named_for_a_statement_is_said_to_be_unused(name):
    plain, named = (read_record(DATA / name, ReadOptions(column=c)) for c in ([], ["Medicare"]))
    assert named.earnings == plain.earnings
    (warning,) = set(named.warnings) - set(plain.warnings)
    assert "--column and --missing are not used" in warning


def pdf(*pages):
    """Each page is a list of (x, y, text), drawn in that order into a compressed stream."""
    kids = " ".join(f"{4 + 2 * page} 0 R" for page in range(len(pages)))
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>".encode(),
        b"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ]
    for page in pages:
        drawing = "\n".join(f"BT /F 9 Tf {x} {y} Td <{t.encode().hex()}> Tj ET" for x, y, t in page)
        stream = zlib.compress(drawing.encode())
        objects += [
            b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents %d 0 R "
            b"/Resources << /Font << /F 3 0 R >> >> >>" % (len(objects) + 2),
            b"<< /Length %d /Filter /FlateDecode >>\nstream\n%b\nendstream" % (len(stream), stream),
        ]
    body, index = b"%PDF-1.4\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, content in enumerate(objects, 1):
        index += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    trailer = b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n" % (
        len(objects) + 1,
        len(body),
    )
    return body + index + trailer + b"%%EOF\n"


def page_of(lines):
    return [(50, 760 - 12 * place, line) for place, line in enumerate(lines)]


def xlsx(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yy", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, value in enumerate(cells):
                    if value == "=1/0":
                        sheet.write_formula(row, column, value, None, "#DIV/0!")
                    elif isinstance(value, str):
                        sheet.write_string(row, column, value)
                    else:
                        sheet.write(row, column, value)
    return file.getvalue()


def archive(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in parts.items():
            zipped.writestr(name, content)
    return file.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def ods(rows):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest {spaces}/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Pay">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


@pytest.mark.parametrize("name", ["pdf-text-ranges.txt", "pdf-text-classic.txt"])
def test_a_pdf_of_several_pages_gives_what_its_text_does(name):
    lines = (DATA / name).read_text(encoding="utf-8").splitlines()
    pages = [page_of(lines[start : start + 30]) for start in range(0, len(lines), 30)]
    assert parse_record(pdf(*pages), name) == read_record(DATA / name)


@pytest.mark.parametrize("sign", ["", "$"])
@pytest.mark.parametrize("order", ["by row", "by column"])
def test_a_pdf_table_in_two_halves_drawn_a_cell_at_a_time(order, sign):
    cells = [
        (50 + 270 * (place // 10) + 80 * column, 700 - 14 * (place % 10), text)
        for place, (year, amount) in enumerate(DOLLARS.items())
        for column, text in enumerate([str(year), f"{sign}{amount:,}", f"{sign}{amount + 7:,}"])
    ]
    cells.sort(key=lambda cell: (-cell[1], cell[0]) if order == "by row" else (cell[0], -cell[1]))
    title = (50, 740, "Your Taxed Social Security Earnings")
    assert parse_record(pdf([title, *cells]), "f").earnings == CENTS


def locked(data):
    writer, file = pypdf.PdfWriter(clone_from=io.BytesIO(data)), io.BytesIO()
    writer.encrypt("secret")
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        xlsx(Pay=ROWS),
        xlsx(Notes=[["About"]], Pay=[["My pay"], [], *(("", *row) for row in ROWS)]),
        xlsx(Pay=[(str(year), f"${amount:,}") for year, amount in DOLLARS.items()]),
        xlsx(Pay=list(zip(*ROWS, strict=True))),
        ods(ROWS),
    ],
    ids=["plain", "title and second sheet", "text cells", "a column a year", "ods"],
)
def test_a_workbook_gives_its_figures(data):
    assert parse_record(data, "f").earnings == CENTS


def test_sheet_chooses_between_two_that_fit():
    data = xlsx(Old=ROWS[:3], New=ROWS)
    assert parse_record(data, "f", ReadOptions(sheet="new")).earnings == CENTS


def with_sheet(change):
    parts = parts_of(xlsx(Pay=ROWS))
    sheet = "xl/worksheets/sheet1.xml"
    return archive(parts | {sheet: change(parts[sheet])})


REFUSED = {
    "may be a scan": lambda: pdf([]),
    "damaged PDF": lambda: pdf(page_of(["1990 $5 $5"]))[:200],
    "needs a password": lambda: locked(pdf(page_of(["1990 $5 $5"]))),
    "more than 50 pages": lambda: pdf(*[[]] * 51),
    "unpacks to more than 5 MB": lambda: pdf([(0, 0, " " * 3_000_000)]),
    "Choose one with --sheet": lambda: xlsx(Old=ROWS, New=ROWS),
    "sheet 'Pay', row 22: '#ERROR'": lambda: xlsx(Pay=[*ROWS, (2007, "=1/0")]),
    "damaged, locked": lambda: xlsx(Pay=ROWS)[:900],
    "not an .xlsx or .ods": lambda: archive({"pay.csv": "1990,5"}),
    "more than the limit of 50 MB": lambda: with_sheet(lambda xml: xml + b" " * 51 * 2**20),
    "XML entities": lambda: with_sheet(lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml),
    "30,000,000 cells": lambda: with_sheet(lambda xml: xml.replace(b'"B21"', b'"XFD1048576"')),
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals_name_the_cause(words):
    with pytest.raises(InputError, match=words):
        parse_record(REFUSED[words](), "f")


def test_one_workbook_holds_a_panel_and_its_ids_stay_text(tmp_path):
    ids = ["=1+1", "<b>", "007", 7]
    path = tmp_path / "panel.xlsx"
    path.write_bytes(
        xlsx(
            People=[("ID", "Born"), *((id_, datetime.date(1970, 4, 3)) for id_ in ids)],
            Pay=[("ID", 1990, 1991), *((id_, 1234.565, "$2,000") for id_ in ids)],
        )
    )
    panel = read_panel(path, path)
    assert panel.workers["worker_id"].tolist() == ["=1+1", "<b>", "007", "7"]
    assert set(panel.workers["birth_date"].dt.date) == {datetime.date(1970, 4, 3)}
    assert panel.earnings["cents"].tolist() == [1234_57, 2000_00] * 4
    with pytest.raises(InputError, match="Check --sheet"):
        read_earnings(path, ReadOptions(sheet="Wages"))


WHOLE = [pdf(page_of(["1990 $5 $5", "1991 $6 $6"])), xlsx(Pay=ROWS[:4]), ods(ROWS[:4])]


@settings(max_examples=150)
@given(st.sampled_from(WHOLE), st.randoms(use_true_random=True), st.binary(max_size=6))
def test_a_damaged_document_gives_a_result_or_a_refusal(data, random, junk):
    def damaged(content):
        at = random.randrange(len(content))
        return content[:at] + junk + content[at + random.randrange(8) :]

    if data.startswith(b"PK") and random.random() < 0.8:
        parts = parts_of(data)
        name = random.choice([n for n in parts if "sheet" in n or "content" in n or "book" in n])
        data = archive(parts | {name: damaged(parts[name])})
    else:
        data = damaged(data)
    try:
        outcome = all(cents >= 0 for cents in parse_record(data, "the-file").earnings.values())
    except InputError as error:
        outcome = str(error).startswith("the-file")
    assert outcome
