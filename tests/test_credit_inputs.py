"""The debt, scorecard and correlation files."""

import openpyxl
import pytest

from ingest.errors import InputError
from orchestration.templates import write_templates
from tests.helpers import credit_inputs

BY_YEAR = "soe_id,instrument,interest_rate_pct,year,principal,disbursement,guaranteed_principal_pct\n"
BY_TERMS = "soe_id,instrument,interest_rate_pct,outstanding,maturity_years,grace_years,kind\n"
CARD = "soe_id,factor,score,question,weight_pct,note\n"
PAIRS = "soe_a,soe_b,default_correlation,asset_correlation\n"


def test_a_schedule_with_past_years_gaps_disbursements_and_a_change_of_rate(tmp_path):
    rows = "A,L,6,2026,70,,\nA,L,5,2022,999,,80\nA,L,,2024,10,30,\nA,L,,2028,20,,\n"
    debt = credit_inputs(tmp_path, {"inputs/debt.csv": BY_YEAR + rows}).debt
    assert debt.opening.tolist() == [[70, 90, 90, 20, 20]]
    assert debt.rate.tolist() == [[0.05, 0.05, 0.06, 0.06, 0.06]]
    assert debt.instruments.loc[0, ["kind", "guaranteed_principal_pct"]].tolist() == ["guaranteed", 80]


def test_terms_an_alias_and_a_unit(tmp_path):
    files = {
        "inputs/debt.csv": BY_TERMS.replace("\n", ",unit\n") + "OLD,L,5%,90000,4,1,On-lent,thousands\n",
        "inputs/registry.csv": "soe_id,aliases\nA,OLD\n",
    }
    debt = credit_inputs(tmp_path, files).debt
    assert debt.principal.tolist() == [[0, 30, 30, 30]]
    assert debt.instruments.loc[0, ["soe_id", "kind"]].tolist() == ["A", "on_lent"]


def test_a_fraction_in_a_column_of_percentages_is_warned_of(tmp_path):
    [found] = credit_inputs(tmp_path, {"inputs/debt.csv": BY_YEAR + "A,L,5,2024,10,,0.8\n"}).findings.itertuples()
    assert (found.rule, found.cell) == ("small_percent", "G2")


def test_so_is_one_in_the_settings_or_in_curves(tmp_path):
    files = {"parameters/pd_curves.csv": "grade,year,annual_pd_pct\nB2,1,0.04\n"}
    found = credit_inputs(tmp_path, files, "[credit]\ndiscount_rate_pct = 0.06").findings
    assert list(found.loc[found["rule"] == "small_percent", "file"]) == ["parameters/pd_curves.csv", "soe.toml"]


def test_the_template_can_be_copied_for_each_soe_and_filled_in(tmp_path):
    write_templates(tmp_path)
    book = openpyxl.load_workbook(tmp_path / "inputs" / "scorecards.xlsx")
    for soe_id in "AB":
        for cells in book.copy_worksheet(book["Scorecard"]).iter_rows(min_row=3):
            cells[0].value, cells[3].value = soe_id, 2 if cells[2].value else None
    book.save(tmp_path / "inputs" / "scorecards.xlsx")
    inputs = credit_inputs(tmp_path, {})
    assert inputs.answers.groupby("soe_id")["factor"].nunique().to_dict() == {"A": 5, "B": 5}
    assert inputs.findings.empty


def test_two_soes_may_move_as_one(tmp_path):
    pairs = credit_inputs(tmp_path, {"inputs/correlations.csv": PAIRS + "B,A,1,1\nA,B,1,\nC,C,1,\n"}).pairs
    assert pairs.iloc[:, :4].to_numpy().tolist() == [["A", "B", 1, 1]]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        (
            "debt",
            BY_YEAR + "AA,L,5,2024,10,,\n",
            "cell A2: no SOE is called 'AA' in the registry or the statements. Did you mean 'A'?",
        ),
        ("debt", BY_YEAR + "A,L,5,2024,-10,,\n", "cell E2: -10 is negative"),
        (
            "debt",
            BY_YEAR + "A,L,5,2024,10,,120\n",
            "cell G2: guaranteed_principal_pct cannot be 120. Enter a number from 0 to 100",
        ),
        ("debt", BY_YEAR + "A,L,5,2024,10,,\nA,L,5,2024,10,,\n", "cell B3: 'L' has another row"),
        ("debt", BY_YEAR + "A,L,5,2024,10,,80\nA,L,5,2025,10,,90\n", "cell G3: '90' differs"),
        ("debt", BY_YEAR + "A,L,,2024,10,,\n", "cell C2: the instrument has no interest rate"),
        ("debt", BY_YEAR + "A,L,5,2024,,,\n", "cell B2: the row for 'L' is incomplete"),
        ("debt", BY_YEAR + "A,L,5,2024,n/a,5,\n", "cell E2: 'n/a' leaves the schedule unknown"),
        ("debt", BY_YEAR + "A,L,5,1,10,,\n", "cell D2: '1' is not a year"),
        ("debt", BY_YEAR + "A,L,5,2190,10,,\n", "cell D2: the year is over 100 years after 2023"),
        ("debt", BY_YEAR + "A,L,5,2024,0,50,\nA,L,5,2025,10,,\n", "cell B2: 'L' draws more than it repays"),
        ("debt", BY_TERMS.replace("kind", "stressed_recovery_pct") + "A,L,5,90,4,,9\n", "is above the recovery"),
        ("debt", BY_TERMS.replace("kind", "currency") + "A,L,5,90,4,,USD\n", "cell G2: amounts in another currency"),
        ("debt", BY_TERMS + "A,L,5,90,4,4,\n", "cell F2: a grace of 4 years leaves no year to repay in"),
        ("debt", BY_TERMS + "A,L,5,90,2030,,\n", "cell E2: maturity_years cannot be 2030"),
        ("debt", BY_TERMS + "A,L,5,90,4,,guarantee\n", "Did you mean 'guaranteed'?"),
        ("scorecards", CARD + "Z,governance,2,,,\n", "cell A2: no SOE is called 'Z'"),
        ("scorecards", CARD + "A,governence,2,,,\n", "Did you mean 'governance'?"),
        (
            "scorecards",
            CARD + "A,governance,5,,,\n",
            "cell C2: a score of 5 is not allowed. Enter 1 (best) to 4; only government_obligations",
        ),
        (
            "scorecards",
            CARD + "A,final_rating,3,,,\n",
            "cell C2: this score overrides a computed one, so it needs a reason",
        ),
        ("scorecards", CARD + "A,solvency,3,,,\n", "needs a reason"),
        ("scorecards", CARD + "A,final_rating,2.5,,,Why\n", "Enter a whole number"),
        ("scorecards", CARD + "A,governance,2,,,\nA,governance,3,,,\n", "cell C3: A already has this score"),
        (
            "scorecards",
            CARD + "A,governance,2,,20,\nA,solvency,,,10,Why\n",
            "the changed weight of governance for A needs a reason",
        ),
        ("scorecards", CARD + "A,governance,2,,20,Why\n", "the weights for A sum to 105, not 100"),
        ("correlations", PAIRS + "A,B,1.2,\n", "cell C2: default_correlation cannot be 1.2"),
        ("correlations", PAIRS + "A,B,0.2,\nB,A,0.3,\n", "cell C3: the pair already has another value"),
        ("correlations", PAIRS + "A,Q,0.2,\n", "cell B2: no SOE is called 'Q'"),
        (
            "correlations",
            PAIRS + "A,B,,0.9\nB,C,,0.9\nA,C,,-0.9\n",
            "values of asset_correlation cannot all hold at once",
        ),
        (
            "correlations",
            PAIRS + "".join(f"{a},{b},-0.5,\n" for a in "ABCDE" for b in "ABCDE" if a < b),
            "not positive semi-definite. The nearest valid matrix has: ",
        ),
    ],
)
def test_a_faulty_file_is_refused_with_its_cell(tmp_path, name, content, expected):
    with pytest.raises(InputError) as caught:
        credit_inputs(tmp_path, {f"inputs/{name}.csv": content})
    assert str(caught.value).startswith(f"inputs/{name}.csv, cell ")
    assert expected in str(caught.value)


@pytest.mark.parametrize(
    ("files", "settings", "expected"),
    [
        (
            {},
            "default_correlation = -0.5",
            "5 SOEs cannot all move against each other so much. The nearest valid value is -0.25.",
        ),
        ({}, "recovery_pct = 120", "less than or equal to 100"),
        ({}, "stressed_recovery_pct = 10", "above recovery_pct"),
        ({}, "sector_asset_correlation = 0.1", "below asset_correlation"),
        ({}, "[credit.limits]\nstok = 1", "Did you mean 'stock'?"),
        ({"parameters/credit_weights.csv": "factor,weight_pct\ngovernance,20\nsolvency,10\n"}, "", "needs a reason"),
        ({"parameters/credit_weights.csv": "factor,weight_pct,source\ngovernance,20,Why\n"}, "", "sum to 105"),
    ],
)
def test_faulty_settings_and_weights_are_refused(tmp_path, files, settings, expected):
    with pytest.raises(InputError) as caught:
        credit_inputs(tmp_path, files, f"[credit]\n{settings}")
    assert expected in str(caught.value)
