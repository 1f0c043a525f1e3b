"""The three layouts, in CSV and Excel, give the same statement and keep each figure's cell."""

import datetime as dt

import pandas as pd
import pytest

from ingest.figures import places
from tests.helpers import (
    SOUND,
    check,
    finding,
    grid,
    negative_costs,
    only,
    refusal,
    row,
    rules,
    sound,
    text,
    wide,
    workbook,
)

LONG = [["soe_id", "fiscal_year", "line_item", "value"], *(["A", 2023, k, v] for k, v in SOUND.items())]
FORM = [["", 2023], *map(list, SOUND.items())]
# The labels of Figure A2.3 in the IMF's guide, with costs negative as it has them.
IMF_BALANCE_SHEET = [
    ("Assets", None), ("Cash and cash equivalents", 100), ("Trade receivables", 120), ("Inventory", 80),
    ("Other current assets", 20), ("Total Current Assets", 320),
    ("Net property, plant and equipment (Fixed Assets)", 600), ("Other long-term assets", 80),
    ("Total Non-current Assets", 680), ("Assets held for sale", None), ("Total Assets", 1000),
    ("Liabilities", None), ("Short-term debt (loan)", 50), ("Trade payables", 90), ("Financial leases", 10),
    ("Other current liabilities", 50), ("Total Current Liabilities", 200), ("Long-term debt (loan)", 300),
    ("Financial leases", 40), ("Other long-term liabilities", 60), ("Total Non-Current Liabilities", 400),
    ("Liabilities directly associated with assets held for sale", None), ("Total Liabilities", 600),
    ("Retained earnings", 150), ("Other Equity", 250), ("Total Equity", 400), ("Total Liabilities And Equity", 1000),
]  # fmt: skip
IMF_INCOME = [
    ("Revenues from trading activities", 730), ("Government transfers received", 50),
    ("Cost Of Goods Sold (-)", -500), ("Gross Profit", 280), ("Other operating income", 20),
    ("Other operating expenses (- = expense)", -180), ("Operating Profit (EBIT)", 120),
    ("Finance Costs (- = expense)", -40), ("Finance Income (- = expense)", 5),
    ("Other Non-operating Net Gain/Loss (- = loss)", -5), ("Net Profit Before Tax", 80),
    ("Income Tax Expense (- = expense)", -20), ("Gain/Loss from Discontinued Operations (- = loss)", None),
    ("Net Profit", 60), ("Less Dividends (-)", -15), ("Retained Earnings for the year", 45),
    ("Operating Profit (EBIT)", 120), ("Add back: Depreciation & Amortization", 45), ("EBITDA", 165),
]  # fmt: skip
IMF_TOP = [["Company Acronym", "A"], ["Full Name", "Invented Airways"], []]
IMF_HEAD = [["Balance Sheet as of:", dt.date(2023, 12, 31)], ["Currency", "VLD"]]
STACKED = [*IMF_TOP, *IMF_HEAD, *IMF_BALANCE_SHEET, [], ["Income Statement", 2023], *IMF_INCOME]
BESIDE = [
    *IMF_TOP,
    ["Balance Sheet", 2023, None, "Income Statement", 2023],
    *([*left, None, *right] for left, right in zip(IMF_BALANCE_SHEET, IMF_INCOME + [()] * 8, strict=True)),
]


def cells(checked):
    return (
        places(checked.reported.figures, checked.reported.reports).drop_duplicates("line_item").set_index("line_item")
    )


@pytest.mark.parametrize("excel", [False, True])
@pytest.mark.parametrize(
    ("lines", "cash"), [(grid(sound()), "C2"), (LONG, "D2"), (FORM, "B2"), (STACKED, "B7"), (BESIDE, "B6")]
)
def test_every_layout_gives_the_same_statement(tmp_path, lines, cash, excel):
    name = "A.xlsx" if excel else "A.csv"
    checked = check(tmp_path, {name: workbook({"Sheet1": lines}) if excel else text(lines)})
    assert only(checked)[["soe_id", "fiscal_year", *SOUND]].to_dict() == sound()
    assert rules(checked) == []
    source = cells(checked).loc["cash"]
    assert (source.file, source.cell) == (f"inputs/statements/{name}", cash)
    assert source.sheet == "Sheet1" if excel else pd.isna(source.sheet)


@pytest.mark.parametrize("lines", [grid(sound()), LONG, FORM])
@pytest.mark.parametrize(
    "save",
    [
        lambda lines: "sep=;\n" + text(lines, ";"),
        lambda lines: text(lines, "\t").encode("utf-16-le"),
        lambda lines: text(lines, ";").replace("\n", "\r\n").encode("utf-8-sig"),
        lambda lines: text([["Annual accounts"], [], *lines, [], ["Source: the company"]]),
        lambda lines: text(lines).upper().replace("_", " "),
        lambda lines: text([["", *line] for line in lines]),
    ],
)
def test_the_way_a_file_is_saved_changes_nothing(tmp_path, lines, save):
    checked = check(tmp_path, {"A.csv": save(lines)})
    assert only(checked)[["soe_id", "fiscal_year", *SOUND]].to_dict() == sound()
    assert rules(checked) == []


def test_addresses_count_titles_and_blank_rows_and_columns(tmp_path):
    lines = [[], [None, "Title"], [], *([None, *line] for line in FORM)]
    assert cells(check(tmp_path, {"A.xlsx": workbook({"A": lines})})).loc["cash", "cell"] == "C5"


def test_a_large_file_is_read_like_a_small_one(tmp_path):
    lines = wide(*(sound(f"S{n}", times=n + 1) for n in range(600))).splitlines()
    checked = check(tmp_path, {"s.csv": "\n".join([lines[0], "", *lines[1:]])})
    assert checked.statements["cash"].sum() == 100 * 600 * 601 / 2
    assert cells(checked).loc["cash", "cell"] == "C3"


def test_ids_stay_text(tmp_path):
    ids = ["007", "7", "NA", "null", "1e3", "=1+1"]
    assert set(check(tmp_path, {"s.csv": wide(*map(sound, ids))}).statements["soe_id"]) == set(ids)


def test_a_form_takes_its_id_from_a_row_then_the_registry_then_the_sheet_then_the_file(tmp_path):
    files = {
        "one.xlsx": workbook({"ignored": [["soe_id", "ROW"], *FORM]}),
        "KNOWN.xlsx": workbook({"Audited accounts": FORM}),
        "many.xlsx": workbook({"X": FORM, "Y": FORM}),
        "SPLIT.xlsx": workbook({"Balance sheet": FORM[:24], "Income statement": [FORM[0], *FORM[24:]]}),
        "inputs/registry.csv": "soe_id\nKNOWN\n",
    }
    statements = check(tmp_path, files).statements
    assert list(statements["soe_id"]) == ["KNOWN", "ROW", "SPLIT", "X", "Y"]
    assert (statements[["cash", "net_profit"]] == [100, 60]).all(axis=None)


def test_a_form_says_unit_once_and_basis_by_year(tmp_path):
    lines = [["unit", "thousands"], ["", 2023, 2024, "2025F"], ["basis", None, "unaudited"]]
    lines += [[name, value, value, value] for name, value in SOUND.items()]
    statements = check(tmp_path, {"A.csv": text(lines)}).statements
    assert list(statements["basis"]) == ["actual", "unaudited", "forecast"]
    assert list(statements["total_assets"]) == [1, 1, 1]


def test_a_later_header_may_order_the_years_differently(tmp_path):
    lines = [["Balance sheet", 2022, 2023], *([k, v, 2 * v] for k, v in FORM[1:24])]
    lines += [["Income statement", 2023, 2022], *([k, 2 * v, v] for k, v in FORM[24:])]
    statements = check(tmp_path, {"A.csv": text(lines)}).statements
    assert statements[["cash", "revenue"]].to_numpy().tolist() == [[100, 730], [200, 1460]]


def test_figures_that_look_like_years_are_not_a_header(tmp_path):
    lines = [*FORM[:3], ["Staff housing", 2019], ["employees", 2023], *FORM[3:]]
    checked = check(tmp_path, {"A.csv": text(lines)})
    assert only(checked)[["fiscal_year", "employees", "net_profit"]].tolist() == [2023, 2023, 60]
    assert rules(checked) == ["unknown_label"]


def test_a_form_column_whose_header_is_no_year_is_named(tmp_path):
    checked = check(tmp_path, {"A.csv": text([["", 2023, "2O24"], *([k, v, v] for k, v in SOUND.items())])})
    assert finding(checked, "not_read").cell == "C1"


def test_two_soes_on_one_form_are_refused(tmp_path):
    lines = [["soe_id", "A"], *FORM, ["soe_id", "B"], *FORM]
    assert "cell A41: a second SOE starts here" in refusal(tmp_path, {"s.csv": text(lines)})


def test_a_mistyped_label_is_suggested_and_never_taken_as_nil(tmp_path):
    statement = sound(without=["government_grants", "gross_profit"], goverment_grants=50)
    checked = check(tmp_path, {"s.csv": wide(statement)})
    assert "did you mean government_grants?" in finding(checked, "unknown_label").message
    assert pd.isna(only(checked)["government_grants"])


def test_units_are_converted_and_a_head_count_is_not(tmp_path):
    statement = only(check(tmp_path, {"s.csv": wide(sound(unit="Thousands", employees=1500))}))
    assert (statement["revenue"], statement["employees"]) == (0.73, 1500)


def test_a_title_can_name_the_unit(tmp_path):
    checked = check(tmp_path, {"A.csv": text([["In billions of dinars"], *FORM])})
    assert only(checked)["cash"] == 100_000
    assert finding(checked, "inferred_unit").cell == "A1"


MACRO = {"inputs/macro.csv": "year,gdp,exchange_rate,exchange_rate_end\n2023,90000,4,5\n"}


def test_dollars_convert_at_the_closing_rate_for_stocks_and_the_average_for_flows(tmp_path):
    files = {"s.csv": wide(negative_costs(sound(currency="usd", employees=7))), **MACRO}
    statement = only(check(tmp_path, files, 'currency = "VLD"'))
    assert statement[["cash", "revenue", "cost_of_sales", "employees"]].tolist() == [500, 2920, 2000, 7]


@pytest.mark.parametrize("statement", [sound(currency="EUR"), sound(fiscal_year=2022, currency="USD")])
def test_a_currency_with_no_rate_is_held_back_even_when_errors_are_kept(tmp_path, statement):
    checked = check(tmp_path, {"s.csv": wide(statement), **MACRO}, 'currency = "VLD"\n[checks]\non_error = "keep"')
    assert rules(checked) == ["currency"]
    assert only(checked)["held_back"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (wide(sound(fiscal_year="last")), "cell B2: 'last' is not a fiscal year"),
        (wide(sound(fiscal_year="")), "cell B2: figures have no year"),
        (wide(sound(soe_id="")), "cell A2: figures have no soe_id"),
        (wide(row(basis="auditted", cash=1)), "cell C2: 'auditted' is not a known basis. Did you mean 'audited'?"),
        (wide(row(unit="lakhs", cash=1)), "cell C2: 'lakhs' is not a known unit"),
        ("fiscal_year,cash,ppe\n2023,1,2\n", "the header has no column soe_id"),
        ("soe_id,fiscal_year,cash,ppe\nA,2023,1,234,50\n", "cell E2: the row has 5 cells and the header has 4"),
        ('soe_id,fiscal_year,cash\nA,2023,"1\nB,2023,2\n', "row 2: a quotation mark is out of place"),
        ("a,b\n1,2\n", "no layout of statements is recognised"),
        ("soe_id,fiscal_year,value\nA,2023,5\n", "no layout of statements is recognised"),
        ("", "it is empty"),
        (b"\x00\x01\x02\x00\x00\x00\xff" * 9, "s.csv: it is n"),
        (b"PK\x03\x04 cut short", "it is damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as .xlsx"),
    ],
)
def test_an_unusable_file_is_refused_with_its_place_and_cause(tmp_path, content, expected):
    message = refusal(tmp_path, {"s.csv": content})
    assert message.startswith("inputs/statements/s.csv")
    assert expected in message


@pytest.mark.parametrize(("value", "shown"), [("#DIV/0!", "#DIV/0!"), ("=1+2", "a formula with no saved value")])
def test_a_spreadsheet_error_is_neither_blank_nor_zero(tmp_path, value, shown):
    checked = check(tmp_path, {"s.xlsx": workbook({"Data": grid(sound(cash=value))})})
    found = finding(checked, "not_a_number")
    assert (found.sheet, found.cell, found.severity) == ("Data", "C2", "error")
    assert shown in found.message
    assert only(checked)["held_back"]


def test_a_stray_cell_far_away_is_refused_at_once(tmp_path):
    content = workbook({"Data": grid(sound())}, lambda book: book["Data"].cell(1_048_576, 16_384, "x"))
    assert "XFD1048576" in refusal(tmp_path, {"s.xlsx": content})


def test_other_files_and_sheets_are_ignored_or_named(tmp_path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    sheets = {"Read me": [["Ask the treasury"]], "Data": grid(sound()), "Old": grid(sound(times=2))}
    files = {"s.xlsx": workbook(sheets, hide), "~$s.xlsx": b"x", ".DS_Store": b"x", "report.pdf": b"%PDF"}
    checked = check(tmp_path, {**files, "inputs/registy.csv": "soe_id\nA\n"})
    named = {(f.file.split("/")[-1], f.sheet) for f in checked.findings.fillna({"sheet": ""}).itertuples()}
    assert named == {("s.xlsx", "Read me"), ("s.xlsx", "Old"), ("report.pdf", ""), ("registy.csv", "")}
    assert only(checked)["cash"] == 100


def test_an_unknown_column_of_a_long_file_is_named(tmp_path):
    checked = check(tmp_path, {"s.csv": text([[*LONG[0], "Curency"], *([*line, "USD"] for line in LONG[1:])])})
    assert "Did you mean 'currency'?" in finding(checked, "not_read").message


def test_a_row_of_totals_is_not_an_soe(tmp_path):
    checked = check(tmp_path, {"s.csv": wide(sound(), sound("Total", ""))})
    assert (only(checked)["soe_id"], finding(checked, "not_read").cell) == ("A", "A3")


def test_a_cover_sheet_with_a_year_is_named_and_passed_over(tmp_path):
    checked = check(tmp_path, {"A.xlsx": workbook({"Cover": [["Year", 2023]], "Data": FORM})})
    assert (only(checked)["cash"], finding(checked, "not_read").sheet) == (100, "Cover")
