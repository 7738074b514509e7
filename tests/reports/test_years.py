"""A year is 2033 wherever it is written, and never 2,033 or 2033.0."""

import io
import json
import re
import zipfile
from xml.etree import ElementTree

import pandas as pd
import pytest

from paaw.reports.charts import Axis, lines
from paaw.reports.numbers import percent, year
from paaw.reports.sweep_report import sweep_report
from tests.reports.written import KINDS, written_in

MISWRITTEN = re.compile(
    r"(?<![\d,.$−-])(?:(?:1,9|2,[01])\d\d|(?:19|2[01])\d\d\.0+)(?![\d%]|[,.]\d)"
)
_OF_YEARS = re.compile(r"year|born|birth|vintage")


@pytest.fixture(params=KINDS)
def folder(request, tmp_path_factory):
    return written_in(tmp_path_factory.getbasetemp()) / request.param


def test_the_scan_knows_a_miswritten_year_from_a_sum():
    text = "2033.0, in 1,950. Not 2033, $2,033, 12,033, 2,033,000, 2033.05 or 2,000%."
    assert MISWRITTEN.findall(text) == ["2033.0", "1,950"]


def test_no_page_table_or_summary_has_one(folder):
    page = (folder / "report.html").read_text("utf-8").partition("</main>")[0]
    texts = {"report.html": re.sub(r'<script.*?</script>|href=".*?"', "", page)}
    texts |= {file.name: file.read_text("utf-8") for file in folder.glob("*.json")}
    for file in folder.glob("*.csv"):
        table = pd.read_csv(file, dtype=str).filter(regex=_OF_YEARS.pattern)
        texts[file.name] = table.to_csv(sep=" ")
    for name, data in re.findall(r'download="(.*?)" href="data:.*?,(.*?)"', page):
        texts[name] = " ".join(row.partition(",")[0] for row in data.split("%0A"))
    assert {
        name: MISWRITTEN.findall(t)[:3] for name, t in texts.items() if MISWRITTEN.search(t)
    } == {}


@pytest.mark.parametrize("kind", KINDS[:3])
def test_no_workbook_gives_a_comma_or_decimals_to_what_could_only_be_a_year(tmp_path_factory, kind):
    file = written_in(tmp_path_factory.getbasetemp()) / kind / "results.xlsx"
    with zipfile.ZipFile(file) as book:
        parts = {name: ElementTree.parse(io.BytesIO(book.read(name))) for name in book.namelist()}
    words = ["".join(one.itertext()) for one in parts["xl/sharedStrings.xml"].getroot()]
    plain = [xf.get("numFmtId") == "1" for xf in parts["xl/styles.xml"].find("{*}cellXfs")]
    faults = set()
    for sheet in (part for name, part in parts.items() if "/worksheets/" in name):
        cells = {cell.get("r"): cell for cell in sheet.iterfind(".//{*}c")}
        for place, cell in cells.items():
            if re.fullmatch(r"(19|2[01])\d\d", cell[0].text) and cell.get("t") is None:
                column, row = re.fullmatch(r"(\D+)(\d+)", place).groups()
                name = words[int(cells[f"{column}1"][0].text)]
                name = words[int(cells[f"A{row}"][0].text)] if name == "value" else name
                if _OF_YEARS.search(name) and not plain[int(cell.get("s"))]:
                    faults.add(name)
    assert faults == set()


def test_a_chart_writes_years_plainly_even_from_floats():
    data = pd.DataFrame({"Born": [1950.0, 1960.0], "Runs out": [2033.0, None]})
    spec = json.dumps(lines("name", "", "", data, Axis("Year", "d")).spec)
    assert set(re.findall(r'"format": "(.*?)"', spec)) == {"~f", "d"}
    cases = {"case": [1, 2], "start_year": [2026, 2030], "status": "ok", "error": None}
    table = pd.DataFrame(cases | {"solvency.depletion_year": [2033.0, 2034.0]})
    page = sweep_report("Starts", ["start_year"], table, pd.DataFrame()).partition("</main>")[0]
    assert set(re.findall(r'"format": "(.*?)"', page)) == {"d"}


def test_a_missing_year_has_words_and_zero_has_no_sign():
    assert [year(one, "No") for one in (2033.0, None, pd.NA, float("nan"))] == ["2033", *["No"] * 3]
    shown = [percent(share, 2, signed=True) for share in (-0.00001, 0, 0.00001, 0.0001, -0.0001)]
    assert shown == ["0.00%", "0.00%", "0.00%", "+0.01%", "−0.01%"]
