"""Expected earnings are those that each test wrote. Taxes are at the statute's 6.2% and 1.45%."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from paaw.errors import InputError
from paaw.readers.options import ReadOptions
from paaw.readers.panel import read_earnings
from paaw.readers.record import read_record

YEARS = np.arange(1990, 2010)
RANDOM = np.random.default_rng(11)
PAY = (20_000 * 1.04 ** (YEARS - 1990) * RANDOM.uniform(0.9, 1.1, 20)).round()
SIDE = RANDOM.integers(2_000, 9_000, 20) * (YEARS % 3 == 0)
OTHERS = {
    "tax": (0.062 * PAY).round(2),
    "medicare tax": (0.0145 * PAY).round(2),
    "indexed": (PAY * 1.035 ** (2020 - YEARS)).round(),
    "more": PAY + RANDOM.integers(500, 5_000, 20),
    "side": SIDE,
    "benefit": 14_000 * (YEARS > 2006),
    "age": YEARS - 1960,
    "next year": YEARS + 1,
    "weight": np.full(20, 4_321),
    "weekly": (PAY / 52).round(),
    "zero": 0 * YEARS,
    "text": ["Acme, Inc."] * 20,
}
SHAPES = ("record", "panel", "wide record", "wide panel")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("pay") / "f"

    def write_and_read(columns, shape="record", **options):
        """Dollars by year, and all that was said."""
        table = pd.DataFrame(
            {n: OTHERS[v] if isinstance(v, str) else v for n, v in columns.items()}
        )
        if "wide" in shape:
            cells = table.set_index(table.pop("year")).unstack()
            table = pd.DataFrame([cells.tolist()], columns=[f"{n}_{y}" for n, y in cells.index])
        if "panel" in shape:
            table["worker_id"] = "A"
        table.to_csv(path, index=False)
        if "record" in shape:
            record = read_record(path, ReadOptions(**options))
            return {y: c / 100 for y, c in record.earnings.items()}, " ".join(record.warnings)
        with warnings.catch_warnings(record=True, action="always") as said:
            rows = read_earnings(path, ReadOptions(**options))
        by_year = dict(zip(rows["year"], rows["cents"] / 100, strict=True))
        return by_year, " ".join(str(warning.message) for warning in said)

    return write_and_read


def by_year(amounts):
    return dict(zip(YEARS, amounts, strict=True))


HEADINGS = [
    *(
        "OASDI",
        "FICA",
        "Social Security",
        "social_security",
        "SS tax",
        "Medicare",
        "Medicare wages",
    ),
    *("Adjusted SS earnings", "Indexed earnings", "SS earnings in today's dollars", "income"),
    *("Social Security income", "Taxable income", "Projected SS earnings", "Self-employment"),
    *("Tips", "Bonus", "Net pay", "Spouse earnings", "Household income", "Weekly pay", "amount"),
    *("Age", "Weight", "Notes", "x1", "Schedule C", "Tax year", "Survey year", "salary", "wage"),
]


@settings(max_examples=300)
@given(
    own=st.sampled_from(["earnings", "Wages", "Gross pay", "INCWAGE", "Social Security earnings"]),
    others=st.dictionaries(st.sampled_from(HEADINGS), st.sampled_from(list(OTHERS)), max_size=4),
    shape=st.sampled_from(SHAPES),
    random=st.randoms(use_true_random=False),
)
def test_other_columns_give_the_same_earnings_or_a_refusal(read, own, others, shape, random):
    columns = [("year", YEARS), (own, PAY), *others.items()]
    random.shuffle(columns)
    try:
        outcome = read(dict(columns), shape)[0] == by_year(PAY)
    except InputError as error:
        outcome = "--column" in str(error) or "rename" in str(error)
    assert outcome


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("own", "others"),
    [
        ("earnings", {"income": "more", "wage": "weekly", "social_security": "benefit"}),
        ("Social Security wages", {"Wages, tips, other comp": "more", "Federal tax": "tax"}),
        ("Taxed Social Security earnings", {"Wages": PAY - SIDE, "Self-employment": "side"}),
        ("Total pay", {"Wages": PAY - SIDE, "Self-employment": "side"}),
        ("Gross pay", {"FICA": "tax", "Net pay": PAY - 900, "Employer": "text", "Age": "age"}),
        ("Social Security", {"Medicare": "more"}),
        ("INCWAGE", {"PERWT": "weight", "SERIAL": "weight", "self_employed": SIDE > 0}),
        ("Wages", {"Self-employment": "zero", "Salary": PAY}),
        ("INCWAGE", {"INCTOT": "more", "FTOTINC": 2 * PAY, "INCSS": "benefit"}),
        ("Gross pay", {"Federal": PAY // 8, "Med": "medicare tax", "Net": PAY - 900}),
        ("Unadjusted earnings", {"Adjusted earnings": "indexed"}),
        ("Earnings, not indexed", {"Indexed earnings": "indexed"}),
    ],
)
def test_a_column_is_taken_when_no_other_could_be_meant(read, shape, own, others):
    found, said = read({"year": YEARS, **others, own: PAY}, shape)
    assert found == by_year(PAY)
    assert "is read as the pay" in said


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("wages", "schedule c"),
        ("earnings", "self employment income"),
        ("social security wages", "social security tips"),
        ("salary", "uber"),
        ("wages", "partnership income"),
        ("wages", "family business income"),
        ("earnings", "earnings b"),
    ],
)
def test_a_second_column_of_pay_is_refused_until_both_are_named(read, shape, first, second):
    columns = {"year": YEARS, first: PAY, second: SIDE}
    with pytest.raises(InputError, match=f"both '{first}' and '{second}' .*--column"):
        read(columns, shape)
    assert read(columns, shape, column=[first, second.upper()]) == (by_year(PAY + SIDE), "")
    with pytest.raises(InputError, match=f"--column 'x' is not one of these: '{first}' or"):
        read(columns, shape, column=["x"])


@pytest.mark.parametrize(
    "columns",
    [
        {"Base": PAY, "Bonus": SIDE},
        {"Base": PAY, "Vacation pay": SIDE},
        {"Monthly salary": PAY // 12, "Bonus": PAY // 4},
        {f"earn_q{quarter}": PAY // 4 for quarter in (1, 2, 3, 4)},
        {"quarterly earnings": PAY // 4},
        {"earnings last year": PAY},
        *({name: PAY} for name in ("realwage", "hhincome", "Unearned income", "Earnings (£)")),
    ],
)
def test_a_part_of_the_pay_or_other_money_is_not_taken_for_it(read, columns):
    with pytest.raises(InputError, match="--column"):
        read({"year": YEARS, **columns})


@pytest.mark.parametrize("others", [{}, {"Medicare": "medicare tax"}])
def test_a_tax_is_not_taken_for_pay_for_want_of_any(read, others):
    with pytest.raises(InputError, match="'OASDI' could be the tax"):
        read({"year": YEARS, "OASDI": "tax", **others})


@pytest.mark.parametrize("heading", ["Jahr", "Period", "startYear", ""])
def test_the_other_headings_count_under_any_heading_over_the_years(read, heading):
    assert read({heading: YEARS, "Tax": "tax", "Pay": PAY})[0] == by_year(PAY)


@pytest.mark.parametrize("second", ["tax", "age", "next year"])
def test_with_no_headings_a_second_column_that_is_not_pay_is_refused(tmp_path, second):
    pd.DataFrame([YEARS, OTHERS[second], PAY]).T.to_csv(tmp_path / "f", header=False, index=False)
    with pytest.raises(InputError, match="--column"):
        read_record(tmp_path / "f")
    assert read_record(tmp_path / "f", ReadOptions(column=["3"])).earnings == by_year(100 * PAY)


def test_years_under_another_name_are_not_dropped(tmp_path):
    (path := tmp_path / "f").write_text("id,wages1990,wages1991,inc1992,inc1993\nA,900,800,700,600")
    with pytest.raises(InputError, match="both 'wages' and 'inc'"):
        read_earnings(path)
    found = read_earnings(path, ReadOptions(column=["wages", "inc1992"]))
    assert found["cents"].tolist() == [900_00, 800_00, 700_00, 600_00]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("code", [9999, 99999, 999998, 9999999, 99999999, 8888888, -9])
def test_a_code_for_no_data_is_named_and_can_be_left_out(read, shape, code):
    columns = {"year": YEARS, "earnings": np.where(YEARS < 1993, code, PAY)}
    with pytest.raises(InputError, match="--missing"):
        read(columns, shape)
    assert read(columns, shape, missing=[str(code)])[0] == dict(list(by_year(PAY).items())[3:])
    if code > 0:
        assert read(columns, shape, missing=["none"])[0][1990] == code


@pytest.mark.parametrize(
    ("held", "missing"),
    [
        ([np.float32(99_999_999)] * 2, ["99999999"]),
        ([999_999.99] * 2, ["999999.99"]),
        ([999_998, 999_999], ["999998", "999999"]),
    ],
)
def test_a_code_is_named_as_a_float_with_cents_or_beside_its_like(read, held, missing):
    columns = {"year": YEARS, "earnings": np.array([*held, *PAY[2:]])}
    with pytest.raises(InputError, match="--missing"):
        read(columns)
    assert read(columns, missing=missing)[0] == dict(list(by_year(PAY).items())[2:])


def test_a_number_that_stata_labels_as_no_answer_is_not_dollars(tmp_path):
    table = pd.DataFrame({"year": YEARS, "earnings": [95_000, *PAY[1:]]})
    labels = {"earnings": {95_000: "Refused", int(PAY[1]): "Top code"}}
    table.to_stata(tmp_path / "f", write_index=False, value_labels=labels)
    found = read_record(tmp_path / "f").earnings
    assert [found.get(year, 0) for year in YEARS] == [0, *(100 * PAY[1:])]


def test_a_title_or_a_label_that_says_real_dollars_draws_a_warning(tmp_path):
    table = pd.DataFrame({"id": "A", "year": YEARS, "earnings": PAY})
    (tmp_path / "title").write_text("In constant dollars\n" + table.to_csv(index=False))
    table.to_stata(tmp_path / "label", variable_labels={"earnings": "Pay, 2020 dollars"})
    for name in ("title", "label"):
        assert "own year" in " ".join(read_record(tmp_path / name).warnings)
        with pytest.warns(match="own year"):
            read_earnings(tmp_path / name)


def test_a_survey_year_is_not_taken_for_the_year_of_income(read):
    with pytest.raises(InputError, match="both 'year' and 'income_year'"):
        read({"year": YEARS + 1, "income_year": YEARS, "earnings": PAY})


def test_years_of_two_digits_among_those_of_four_are_not_dropped(tmp_path):
    (path := tmp_path / "f").write_text("id,earn98,earn99,earn2000,earn2001\nA,900,800,700,600")
    with pytest.raises(InputError, match=r"'earn98' .* four digits"):
        read_earnings(path)


def test_high_earners_monthly_pay_draws_a_warning(tmp_path):
    monthly = 2 * 32_155 // 12 + np.arange(20)  # Twice the average wage of 2000.
    table = pd.DataFrame({"id": range(20), "year": 2000, "earnings": monthly})
    table.to_csv(tmp_path / "f", index=False)
    with pytest.warns(match="by the month"):
        read_earnings(tmp_path / "f")


def test_a_code_that_is_no_commoner_than_its_neighbours_is_dollars(tmp_path):
    amounts = np.tile(np.arange(9_500, 10_500), 5)
    table = pd.DataFrame({"id": range(len(amounts)), "year": 1980, "earnings": amounts})
    table.to_csv(tmp_path / "f", index=False)
    assert read_earnings(tmp_path / "f")["cents"].tolist() == (100 * amounts).tolist()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("scale", [1 / 12, 1 / 52, 1 / 2080, 100])
def test_amounts_in_another_unit_are_named(read, shape, scale):
    columns = {"year": YEARS, "wage": (scale * PAY).round()}
    with pytest.raises(InputError, match=r"under 'wage' .*--column 'wage'"):
        read(columns, shape)
    found, said = read(columns, shape, column=["wage"])
    assert found == by_year(columns["wage"])
    assert "of the average wage" in said


def test_one_low_earner_is_read_with_a_warning(read):
    found, said = read({"year": YEARS, "earnings": PAY // 20})
    assert found == by_year(PAY // 20)
    assert "by the month" in said
