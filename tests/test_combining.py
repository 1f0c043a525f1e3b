"""Signs of costs, and several reports on one SOE-year."""

import pandas as pd
import pytest

from tests.helpers import COSTS, SOUND, check, finding, negative_costs, only, row, rules, sound, wide

BALANCE_SHEET, INCOME = list(SOUND)[:23], list(SOUND)[23:]


def test_a_negative_tax_among_negative_costs_is_an_expense(tmp_path):
    statement = only(check(tmp_path, {"s.csv": wide(negative_costs(sound()))}))
    assert statement[COSTS].tolist() == [500, 180, 40, 20]


def test_a_negative_tax_among_positive_costs_is_a_credit(tmp_path):
    checked = check(tmp_path, {"s.csv": wide(sound(income_tax=-20, net_profit=None))})
    assert only(checked)[["income_tax", "net_profit"]].tolist() == [-20, 100]


def test_a_positive_tax_among_negative_costs_is_a_credit(tmp_path):
    checked = check(tmp_path, {"s.csv": wide(negative_costs(sound(income_tax=-20, net_profit=100)))})
    assert (only(checked)["income_tax"], rules(checked)) == (-20, [])


def test_soes_pasted_into_one_sheet_keep_their_own_conventions(tmp_path):
    checked = check(tmp_path, {"s.csv": wide(sound("A"), sound("B"), negative_costs(sound("C")))})
    assert (list(checked.statements["cost_of_sales"]), rules(checked)) == ([500] * 3, [])


def test_one_cost_with_the_wrong_sign_breaks_the_profit_identity(tmp_path):
    assert "profit" in rules(check(tmp_path, {"s.csv": wide(sound(cost_of_sales=-500))}))


def test_the_setting_settles_what_only_tax_could(tmp_path):
    files = {"a.csv": wide(sound()), "b.csv": wide(row(current_tax=-8))}
    checked = check(tmp_path, files)
    assert (only(checked)["current_tax"], rules(checked)) == (8, ["assumed_sign"])
    checked = check(tmp_path, files, '[inputs]\nexpense_sign = "positive"')
    assert (only(checked)["current_tax"], rules(checked)) == (-8, [])


def test_dividends_and_depreciation_are_magnitudes(tmp_path):
    statement = only(check(tmp_path, {"s.csv": wide(sound(dividends=-15, depreciation=-45))}))
    assert statement[["dividends", "depreciation"]].tolist() == [15, 45]


def test_files_with_different_line_items_combine_and_equal_figures_count_once(tmp_path):
    files = {
        "a.csv": wide(sound(without=INCOME)),
        "b.csv": wide(sound(without=BALANCE_SHEET, times=1000, unit="thousands", total_assets=1_000_000)),
        "c.csv": wide(row(guaranteed_debt=70)),
    }
    checked = check(tmp_path, files)
    assert only(checked)[[*SOUND, "guaranteed_debt"]].to_dict() == {**SOUND, "guaranteed_debt": 70}
    assert rules(checked) == []
    assert (checked.reported.figures["status"] == "repeated").sum() == 1


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        (
            [sound(reported_on="2024-09-01", basis="unaudited")],
            [sound(times=2, reported_on="2024-03-01", basis="audited")],
        ),
        ([sound(basis="audited")], [sound(times=2, basis="unaudited"), sound(fiscal_year=2024)]),
        ([sound()], [sound(times=2, basis="forecast")]),
        ([sound(), sound(fiscal_year=2024)], [sound(times=2)]),
        ([sound(), sound(fiscal_year=2024)], [sound(times=2), sound(fiscal_year=2025, basis="forecast")]),
        ([sound()], [sound(times=0), sound(fiscal_year=2024)]),
    ],
    ids=["later date", "audited", "actual", "later file", "forecasts make no file later", "zeros never win"],
)
@pytest.mark.parametrize("names", [("a.csv", "b.csv"), ("b.csv", "a.csv")])
def test_which_report_wins(tmp_path, winner, loser, names):
    checked = check(tmp_path, {names[0]: wide(*winner), names[1]: wide(*loser)})
    assert checked.statements.set_index("fiscal_year").loc[2023, list(SOUND)].to_dict() == SOUND
    found = finding(checked, "restated")
    assert found.file.endswith(names[0]) and names[1] in found.message
    assert (checked.reported.figures["status"] == "superseded").sum() == len(SOUND)


def test_the_winner_replaces_a_whole_statement_and_only_that_one(tmp_path):
    new = row(reported_on="2025-01-31", total_assets=1100, total_liabilities=600, total_equity=500)
    checked = check(tmp_path, {"old.csv": wide(sound(reported_on="2024-01-31", fx_debt=9)), "new.csv": wide(new)})
    statement = only(checked)
    assert statement[["total_assets", "revenue"]].tolist() == [1100, 730]
    assert statement[["cash", "fx_debt"]].isna().all()
    assert "no longer reported: cash" in finding(checked, "restated").message


def test_nothing_of_a_forecast_stays_in_an_actual_year(tmp_path):
    files = {"plan.csv": wide(sound(basis="forecast", capex=99)), "actual.csv": wide(sound(without=INCOME))}
    statement = only(check(tmp_path, files))
    assert statement["basis"] == "actual"
    assert statement[["capex", "revenue"]].isna().all()


@pytest.mark.parametrize(
    "files",
    [
        {"a.csv": wide(sound()), "b.csv": wide(sound(times=2))},
        {"a.csv": wide(sound(), sound(times=2))},
        {"a.csv": wide(sound()), "b.csv": "soe_id,fiscal_year,line_item,value\nA,2023,capex,1\nA,2023,capex,2\n"},
        {
            "a.csv": wide(sound(reported_on="2024-01-31", basis="audited")),
            "b.csv": wide(sound(times=2, reported_on="2024-06-30"), sound(fiscal_year=2022)),
            "c.csv": wide(sound(times=3), sound("B", 2024)),
        },
    ],
    ids=["two files", "two rows", "one report", "each loses to the next"],
)
def test_two_values_with_nothing_to_choose_between_them_are_held_back(tmp_path, files):
    checked = check(tmp_path, files, '[checks]\non_error = "keep"')
    assert set(checked.errors["rule"]) == {"conflict"}
    assert checked.statements.set_index(["soe_id", "fiscal_year"]).loc[("A", 2023), "held_back"]


@pytest.mark.parametrize("periods", [("2023-06-30", "2023-12-31"), ("2023 Q1", "2023 Q2"), ("2023", "H1 2023")])
def test_parts_of_a_year_are_neither_added_nor_chosen(tmp_path, periods):
    checked = check(tmp_path, {"s.csv": wide(*(sound(fiscal_year=period) for period in periods))})
    assert (rules(checked), only(checked)["held_back"]) == (["not_annual"], True)


def test_consolidated_is_preferred_and_never_mixed_with_separate(tmp_path):
    statements = wide(sound(times=2, scope="separate"), sound(without=INCOME, scope="consolidated"))
    statement = only(check(tmp_path, {"s.csv": statements}))
    assert (statement["cash"], statement["scope"]) == (100, "consolidated")
    assert pd.isna(statement["revenue"])


def test_loans_from_government_move_to_debt_on_request(tmp_path):
    files = {"s.csv": wide(sound(government_loans=50, on_lending=25))}
    assert only(check(tmp_path, files))["long_term_debt"] == 300
    moved = only(check(tmp_path, files, '[inputs]\ngovernment_loans_in = "other_liabilities"'))
    names = ["long_term_debt", "other_non_current_liabilities", "short_term_debt", "other_current_liabilities"]
    assert moved[names].tolist() == [360, 0, 65, 35]
    assert "long_term_debt" in moved["derived_items"]


def test_years_of_zeros_make_no_file_later(tmp_path):
    old = wide(sound(fiscal_year=2022, times=2), sound(times=0), sound(fiscal_year=2024, times=0))
    checked = check(tmp_path, {"old.csv": old, "new.csv": wide(sound(fiscal_year=2022), sound())})
    assert list(checked.accepted["cash"]) == [100, 100]


@pytest.mark.parametrize(
    "loser", [sound(times=2, basis="unaudited", cash="#REF!"), sound(scope="separate", currency="EUR")]
)
def test_a_fault_in_a_replaced_statement_holds_nothing_back(tmp_path, loser):
    files = {"a.csv": wide(loser), "b.csv": wide(sound(basis="audited", scope="consolidated"))}
    checked = check(tmp_path, files, 'currency = "KES"')
    assert checked.errors.empty and only(checked)["cash"] == 100
