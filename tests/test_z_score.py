import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seeds
from models import z_score
from tests.helpers import SOUND, real_data

PARAMETERS = seeds.values(seeds.load("z_score_parameters"))
SCALE = seeds.load("bond_ratings")


def assess(**changes):
    return z_score.assess(pd.DataFrame([{**SOUND, **changes}], dtype=float), PARAMETERS, SCALE).iloc[0]


def test_a_score_worked_by_hand():
    # 6.56 x 0.12 + 3.26 x 0.15 + 6.72 x 0.12 + 1.05 x 400 / 600 = 0.7872 + 0.489 + 0.8064 + 0.7
    result = assess()
    assert result[["z_score", "em_score"]].tolist() == pytest.approx([2.7826, 6.0326])
    assert result[["category", "bond_rating"]].tolist() == [2, "BBB"]
    assert pd.isna(result["note"])


def test_both_cuts_belong_to_the_grey_zone():
    scores = pd.Series([2.6001, 2.6, 0.2 + 2.4000000000000004, 1.1, 1.0999])
    assert list(z_score.category(scores, PARAMETERS)) == [2, 3, 3, 3, 4]


def test_the_rating_is_read_on_the_score_with_the_constant_and_bounds_are_inclusive():
    scores = np.array([1.0, 0.9, 0.8999, 4.9, -1.5, -1.5001, -99]) + 3.25
    assert list(z_score.bond_rating(scores, SCALE)) == ["B", "B", "B-", "AAA", "CCC-", "D", "D"]


@pytest.mark.parametrize(
    ("changes", "note"),
    [({"retained_earnings": None}, "Unknown: retained_earnings"), ({"total_liabilities": 0}, "total liabilities")],
)
def test_no_score_has_a_note(changes, note):
    result = assess(**changes)
    assert result[["z_score", "em_score", "category", "bond_rating"]].isna().all()
    assert note in result["note"]


@given(st.floats(1e-6, 1e9))
def test_the_score_does_not_depend_on_the_unit(factor):
    assert assess(**{name: value * factor for name, value in SOUND.items()})["z_score"] == pytest.approx(2.7826)


def test_the_score_separates_polish_bankruptcies():
    firms = pd.read_csv(real_data("polish_bankruptcy") / "5year.arff", header=None, na_values="?")
    scores = z_score.score(firms[[2, 5, 6, 7]].set_axis(z_score.RATIOS, axis=1), PARAMETERS).dropna()
    bankrupt = firms.loc[scores.index].iloc[:, -1] == 1
    gaps = np.subtract.outer(scores[~bankrupt].to_numpy(), scores[bankrupt].to_numpy())
    assert len(scores) == 5891
    assert round((gaps > 0).mean() + (gaps == 0).mean() / 2, 3) == 0.766
