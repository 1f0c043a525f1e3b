"""Migration matrices and the matching to grades. Expected values are from the World Bank's note or by hand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.errors import InputError
from models import grades, migration
from tests.helpers import ROOT, credit_inputs, real_data, text

BA1 = '[credit]\nsovereign_rating = "Ba1"\n'
OWN = [["from", "Good", "Bad", "Default"], ["Good", 90, 8, 2], ["Bad", 10, 70, 20]]
OWN_GRADES = '[credit]\ngrades = { low = "Good", moderate = "Good", elevated = "Bad", high = "Bad" }\n'


def graded(root, settings=BA1, **files):
    return credit_inputs(root, {f"parameters/{name}.csv": content for name, content in files.items()}, settings).grading


def percent(curve):
    return (100 * np.asarray(curve)).round(3).tolist()


def test_the_shipped_matrix(tmp_path):
    curves = graded(tmp_path).curves
    default, support = curves.loc["default"], curves.loc["support"]
    assert percent(default.loc["Ba2", :3]) == [0.702, 1.060, 1.338]
    assert percent(support.loc["Ba2", :3]) == [0.702, 1.722, 2.988]
    assert [round(100 * default.loc[grade, :10].sum(), 2) for grade in ("Ba2", "B2")] == [15.38, 37.06]
    assert round(100 * default.loc["Ca-C", :45].sum()) == 69
    assert default.loc["in_distress", :3].tolist() == [1, 0, 0]
    assert support.loc["in_distress", :2].tolist() == [1, 0.85]


def test_withdrawals_can_be_redistributed(tmp_path):
    curves = graded(tmp_path, BA1 + 'withdrawals = "redistribute"').curves
    assert round(100 * curves.loc[("default", "B2"), :10].sum(), 1) == 46.1


def test_box_2():
    assert percent(migration.support_curves([[90, 0, 10]], 2, stay=0.9, decay=0.5)[0]) == [10, 18]


def test_box_3():
    printed = pd.read_csv(real_data("../figures") / "moodys_1983_2017_Ba2_row_and_column.csv", index_col="rating")
    ba2, matrix = printed.index.get_loc("Ba2"), np.zeros((22, 22))
    matrix[:, ba2], matrix[ba2] = printed["to_Ba2_pct"] / 100, printed["from_Ba2_pct"] / 100
    assert round(100 * migration.distributions(matrix, 2)[2, ba2, ba2], 2) == 41.50


def test_withdrawn_ratings_are_not_counted_as_survivals():
    # Year 2: 70% x 10% default, among the 80% that were not withdrawn in year 1.
    assert migration.default_curves([[70, 20, 10]], 2)[0] == pytest.approx([0.1, 0.07 / 0.8])


def test_those_who_leave_distress_go_mostly_to_the_worst_grades():
    assert migration.chain(np.eye(3, 5), stay=0.85)[-1] == pytest.approx([0.15 / 7, 0.3 / 7, 0.6 / 7, 0, 0.85])


@given(st.integers(0, 10**6), st.integers(1, 6), st.booleans())
def test_any_matrix_gives_probabilities(seed, size, redistribute):
    rates = np.random.default_rng(seed).dirichlet(np.full(size + 2, 0.5), size) + 1e-9
    default, support = (
        migration.default_curves(rates, 45, redistribute),
        migration.support_curves(rates, 45, 0.85, 0.5, redistribute),
    )
    assert default.min() >= 0 and default.sum(axis=1).max() <= 1 + 1e-12
    assert support.min() >= 0 and support.max() <= 1
    assert default[:, 0] == pytest.approx(support[:, 0])


@pytest.mark.parametrize(
    ("sovereign", "matched", "stressed"),
    [
        ("Ba1", "Ba1 Ba3 B2 Caa1", "Ba2 B1 B3 Caa2"),
        ("bb+", "Ba1 Ba3 B2 Caa1", "Ba2 B1 B3 Caa2"),
        ("AAA", "Aaa A2 Ba1 B3", "Aa1 A3 Ba2 Caa1"),
        ("Caa1", "Caa1 Caa2 Caa3 Ca-C", "Caa2 Caa3 Ca-C in_distress"),
        ("Caa2", "Caa2 Caa3 Caa3 Ca-C", "Caa3 Ca-C Ca-C in_distress"),
        ("SD", "Ca-C Ca-C Ca-C Ca-C", "in_distress in_distress in_distress in_distress"),
    ],
)
def test_ratings_match_grades_for_any_sovereign(tmp_path, sovereign, matched, stressed):
    matching = graded(tmp_path, f'[credit]\nsovereign_rating = "{sovereign}"').matching.iloc[:4]
    assert (list(matching["grade"]), list(matching["stressed_grade"])) == (matched.split(), stressed.split())


def test_grades_stressed_grades_and_multipliers_can_be_set(tmp_path):
    settings = 'grades = { low = "BBB-" }\ngrades_note = "Exports"\nstressed_grades = { low = "B1" }\n'
    result = graded(tmp_path, BA1 + settings + "pd_multipliers = { moderate = 1.1 }")
    assert result.matching.loc["low", ["grade", "stressed_grade", "note"]].tolist() == ["Baa3", "B1", "Exports"]
    curves = grades.rating_curves(result.matching, result.curves.loc["default"], once=True)
    assert curves.loc["moderate", 1] == pytest.approx(1.1 * result.curves.loc[("default", "Ba3"), 1])


def test_the_s_and_p_matrix_on_its_own_scale(tmp_path):
    result = graded(tmp_path, migration_matrix=(real_data("../figures") / "sp_modifier_1y_1981_2020.csv").read_bytes())
    assert list(result.matching["grade"][:4]) == ["BB+", "BB-", "B", "CCC/C"]
    assert result.matching.loc["high", "stressed_grade"] == "in_distress"
    assert result.curves.loc[("default", "CCC/C"), 1] == pytest.approx(0.2830, abs=1e-4)
    assert result.sources["default", "B"] == "parameters/migration_matrix.csv"


def test_a_matrix_on_any_scale_and_a_row_that_sums_to_100_03(tmp_path):
    curves = graded(
        tmp_path, OWN_GRADES, migration_matrix=text([*OWN[:2], ["Bad", 10, 70.03, "20%"], ["Default", 0, 0, 100]])
    ).curves
    assert curves.loc[("default", "Good"), :2].tolist() == pytest.approx([0.02, 0.9 * 0.02 + 0.08 * 20 / 100.03])


def test_one_row_of_the_shipped_matrix_can_be_replaced(tmp_path):
    shipped = graded(tmp_path).curves.loc["default"]
    names = list(shipped.index[:-1])
    row = ["Ba2", *(95 * (name == "Ba2") for name in names), 0, 5]
    curves = graded(tmp_path, migration_matrix=text([["from_rating", *names, "WR", "Default"], row])).curves.loc[
        "default"
    ]
    assert curves.loc["Ba2", :2].tolist() == pytest.approx([0.05, 0.0475])
    assert curves.loc["B2", 1] == shipped.loc["B2", 1]


def test_a_typed_curve_replaces_its_grades_and_is_carried_on(tmp_path):
    result = graded(tmp_path, pd_curves="grade,year,cumulative_pd_pct\nBB,2,28\nBB,1,10\n")
    assert result.curves.loc[("default", "Ba2"), :4].tolist() == pytest.approx([0.1, 0.18, 0.144, 0.1152])
    assert percent(result.curves.loc[("support", "Ba2"), :1]) == [0.702]


def test_curves_for_the_ratings_themselves_need_no_sovereign(tmp_path):
    # The rules of thumb in the note's footnote 51.
    curves = "grade,year,annual_pd_pct\nelevated,1,40\nhigh,1,60\nlow,1,5\nmoderate,1,20\n"
    result = graded(tmp_path, '[credit]\ndistress = "support"', pd_curves=curves)
    assert list(result.matching["stressed_grade"][:4]) == ["moderate", "elevated", "high", "in_distress"]
    assert result.curves.loc[("support", "elevated"), 9] == 0.4


@pytest.mark.parametrize(
    ("settings", "files", "expected"),
    [
        (BA1.replace("Ba1", "Bb1"), {}, "credit.sovereign_rating: 'Bb1' is not a known grade. Did you mean"),
        (BA1 + 'grades = { high = "Z" }', {}, "credit.grades.high: 'Z' is not a known grade"),
        (BA1 + 'grades = { low = "Baa1" }', {}, "above the sovereign_rating of Ba1. Lower it, or give the reason"),
        (BA1 + 'country_ceiling = "Ba2"', {}, "above the country_ceiling"),
        (BA1 + 'grades = { high = "Ba2" }', {}, "high has a better grade (Ba2) than elevated (B2)"),
        (BA1 + 'stressed_grades = { low = "Ba1" }', {}, "is no downgrade"),
        (BA1 + "pd_multipliers = { low = 3 }", {}, "make moderate safer than the rating above it"),
        ('[credit]\ngrades = { low = "Ba1" }', {}, "no grade for moderate, elevated, high"),
        (BA1, {"migration_matrix": text(OWN)}, "your grades are not an agency's"),
        (
            OWN_GRADES,
            {"migration_matrix": text([*OWN[:2], ["Bad", 10, 70, 19]])},
            "cell A3: the row of Bad sums to 99, not 100",
        ),
        (OWN_GRADES, {"migration_matrix": text([*OWN[:2], ["Bad", 0.1, 0.7, 0.2]])}, "in percent, not as fractions"),
        (OWN_GRADES, {"migration_matrix": text([*OWN[:2], ["Bad", -10, 90, 20]])}, "cell B3: Good cannot be -10"),
        (OWN_GRADES, {"migration_matrix": text([*OWN[:2], ["Badd", 10, 70, 20]])}, "cell A3: 'Badd' is not a known"),
        (OWN_GRADES, {"migration_matrix": text(OWN[:2])}, "Bad has a column and no row"),
        (OWN_GRADES, {"migration_matrix": "a,b\n1,2\n"}, "no header has a column Default"),
        (BA1, {"pd_curves": "grade,year,annual_pd_pct\nB2,1,5\nB2,3,5\n"}, "cell B3: the curve of B2 is not valid"),
        (BA1, {"pd_curves": "grade,year,cumulative_pd_pct\nB2,1,5\nB2,2,4\n"}, "cannot fall"),
        (BA1, {"pd_curves": "grade,year,annual_pd_pct\nB2,1,60\nB2,2,60\n"}, "add up to over 100"),
        (BA1, {"pd_curves": "grade,year,annual_pd_pct\nB2,1,5\nBa9,1,5\n"}, "cell A3: 'Ba9' is not a known grade"),
        (BA1, {"pd_curves": "grade,year,annual_pd_pct\nBa9,1,5\n"}, "Ba9"),
        (BA1, {"pd_curves": "grade,year,annual_pd_pct\nBa1,1,9\n"}, "cell A2: these curves make Ba3 safer than Ba1"),
        (BA1, {"migration_matrix": text(OWN).replace("Good", "A").replace("Bad", "B")}, "not an agency's"),
    ],
)
def test_faulty_grades_and_rates_are_refused(tmp_path, settings, files, expected):
    with pytest.raises(InputError) as caught:
        graded(tmp_path, settings, **files)
    assert expected in str(caught.value)


def test_the_docs_compare_our_probabilities_with_moodys_observed_rates(tmp_path):
    observed = pd.read_csv(
        real_data("../figures") / "moodys_cumulative_default_alphanumeric_1983_2008.csv", index_col=0
    )
    ours = [
        graded(tmp_path, BA1 + f'withdrawals = "{way}"').curves.loc["default"] for way in ("adjust", "redistribute")
    ]
    page = (ROOT / "docs" / "credit-risk.md").read_text(encoding="utf-8")
    for grade in ("Baa2", "Ba1", "Ba2", "Ba3", "B1", "B2", "B3", "Caa1", "Caa2", "Ca-C"):
        cells = [
            " / ".join(
                f"{value:.1f}"
                for value in [*(100 * c.loc[grade, :n].sum() for c in ours), observed.loc[grade, f"y{n}"]]
            )
            for n in (1, 5, 10)
        ]
        assert f"| {grade} | {' | '.join(cells)} |" in page


def test_a_scale_of_letters_is_the_users_own(tmp_path):
    settings = '[credit]\ngrades = { low = "A", moderate = "B", elevated = "B", high = "C" }'
    result = graded(tmp_path, settings, pd_curves="grade,year,annual_pd_pct\nA,1,2\nB,1,10\nC,1,25\nD,1,50\n")
    assert list(result.matching["stressed_grade"][:4]) == ["B", "C", "C", "D"]


def test_stress_passes_over_grades_that_a_typed_curve_has_made_safer(tmp_path):
    result = graded(tmp_path, pd_curves="grade,year,annual_pd_pct\nBa1,1,1.2\n")
    assert result.matching.loc["low", "stressed_grade"] == "Ba3"
