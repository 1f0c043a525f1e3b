"""From the settings and the default rates to a curve of probabilities for each grade and each rating."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

import seeds
from ingest.debt import LONGEST
from ingest.default_rates import Matrix
from ingest.errors import InputError, suggest
from models import grades, migration
from models.grades import IN_DISTRESS, Scale
from orchestration.credit.settings import Credit

PUBLISHED_YEARS = 45
_ORDERED_YEARS = 3
_YEARS = pd.RangeIndex(1, LONGEST + 1, name="year")
_MATCHING = {"rating": "str", "grade": "str", "stressed_grade": "str", "pd_multiplier": "float64", "note": "str"}


@dataclass(frozen=True)
class Grading:
    curves: pd.DataFrame  # by distress and grade, a column for each year
    sources: pd.Series  # likewise
    matching: pd.DataFrame  # by rating; empty without a sovereign rating or grades


@dataclass(frozen=True)
class _Risk:
    """Whether a worse grade is riskier. Only typed curves are held to it: published rates cross here and there."""

    curves: pd.DataFrame  # by grade
    typed: pd.Series  # by grade, the cell where its typed curve starts

    def in_order(self, better: str, worse: str) -> bool:
        first_years = self.curves.loc[[better, worse], :_ORDERED_YEARS].cumsum(axis=1).to_numpy()
        is_typed = better in self.typed or worse in self.typed
        return not is_typed or worse == IN_DISTRESS or bool((first_years[1] >= first_years[0] - 1e-12).all())

    def require_order(self, better: str, worse: str) -> None:
        if not self.in_order(better, worse):
            raise InputError(
                f"{self.typed.get(better) or self.typed[worse]}: these curves make {worse} safer than {better}. "
                "Correct them, or give curves for both."
            )


def grading(credit: Credit, matrix: Matrix, typed: pd.DataFrame, parameters: Mapping[str, float]) -> Grading:
    notches = {
        spelling.lower(): notch
        for notch, row in enumerate(seeds.load("grade_scale").itertuples())
        for spelling in [row.grade, *row.other_spellings.split()]
    }
    redistribute, rates = credit.withdrawals == "redistribute", matrix.rates.to_numpy()
    stay, decay = parameters["stay_in_distress"], parameters["exit_decay"]
    curves = pd.DataFrame(
        np.vstack(
            [
                migration.default_curves(rates, LONGEST, redistribute),
                migration.support_curves(rates, LONGEST, stay, decay, redistribute),
            ]
        ),
        pd.MultiIndex.from_product(
            [["default", "support"], [*matrix.rates.index, IN_DISTRESS]], names=["distress", "grade"]
        ),
        _YEARS,
    )
    sources = pd.Series([*matrix.sources, "By definition"] * 2, curves.index, dtype="str")
    curves, sources = _with_typed(curves, sources, typed, Scale(list(matrix.rates.index), notches))
    scale = Scale([grade for grade in curves.loc[credit.distress].index if grade != IN_DISTRESS], notches)
    risk = _Risk(curves.loc[credit.distress], sources.loc[credit.distress].loc[lambda s: s.isin(typed["source"])])
    matching = _matching(credit, scale, risk, parameters)
    if len(matching):
        _check_multipliers(matching, curves.loc[credit.distress], credit.distress == "default")
    return Grading(curves, sources, matching)


def _with_typed(
    curves: pd.DataFrame, sources: pd.Series, typed: pd.DataFrame, scale: Scale
) -> tuple[pd.DataFrame, pd.Series]:
    """Curves for some of the matrix's grades replace those. Curves on a scale of their own replace them all."""
    for distress, rows in typed.groupby("distress"):
        names = {name: name if name == IN_DISTRESS else scale.find(name) for name in rows["grade"].unique()}
        letters = len(names) > 1 and all(len(name) == 1 and name not in scale.grades for name in names)
        if letters or not all(names.values()):
            if not letters and any(grade for name, grade in names.items() if name != IN_DISTRESS):
                odd = rows[rows["grade"].map(names).isna()].iloc[0]
                raise InputError(
                    f"{odd.source}: '{odd.grade}' is not a known grade. {suggest(odd.grade, scale.grades)}"
                )
            ratings = list(seeds.load("credit_scale")["rating"])
            names = {name: name for name in (sorted(names, key=ratings.index) if {*names} <= {*ratings} else names)}
            kept = [key for key in curves.index if key[0] != distress or key[1] == IN_DISTRESS]
            keys = pd.MultiIndex.from_tuples(
                dict.fromkeys([*((distress, n) for n in names), *kept]), names=curves.index.names
            )
            curves, sources = curves.reindex(keys), sources.reindex(keys)
        for name, curve in rows.sort_values("year").groupby("grade"):
            at = curves.index.get_indexer([(distress, names[name])])[0]
            if list(names.values()).count(names[name]) > 1:
                raise InputError(f"{curve['source'].iloc[0]}: another curve is also for {names[name]}. Keep one.")
            curves.iloc[at] = migration.extended(curve["annual_pd"], LONGEST, once=distress == "default")
            sources.iloc[at] = curve["source"].iloc[0]
    return curves, sources


def _grade(scale: Scale, setting: str, spelling: str) -> str:
    if grade := scale.find(spelling):
        return grade
    raise InputError(
        f"soe.toml: credit.{setting}: '{spelling}' is not a known grade. {suggest(spelling, scale.grades)}"
    )


def _matching(credit: Credit, scale: Scale, risk: _Risk, parameters: Mapping[str, float]) -> pd.DataFrame:
    ratings = [rating for rating in seeds.load("credit_scale")["rating"] if rating != IN_DISTRESS]
    matched = {
        rating: rating for rating in ratings if rating in scale.grades
    }  # curves typed for the ratings themselves
    if credit.sovereign_rating and scale.is_an_agencys:
        _grade(scale, "sovereign_rating", credit.sovereign_rating)
        span, at_best = (int(parameters[name]) for name in ("high_notches", "high_at_best_notches"))
        notches = grades.spread(
            scale.notch(credit.sovereign_rating) or 0, len(ratings), span, at_best, scale.lowest_notch
        )
        matched = dict(zip(ratings, map(scale.at, notches), strict=True))
    matched |= {rating: _grade(scale, f"grades.{rating}", grade) for rating, grade in credit.grades.items()}
    if not (matched or credit.sovereign_rating):
        return pd.DataFrame(columns=list(_MATCHING)).astype(_MATCHING).set_index("rating")
    if missing := [rating for rating in ratings if rating not in matched]:
        why = "there is no sovereign_rating" if scale.is_an_agencys else "your grades are not an agency's"
        raise InputError(
            f"soe.toml: credit.grades has no grade for {', '.join(missing)}, and {why} to match from. "
            f"Give all of them, from: {', '.join(scale.grades)}."
        )
    _check_order(credit, scale, [(rating, matched[rating]) for rating in ratings])

    for better, worse in pairwise(matched[rating] for rating in ratings):
        risk.require_order(better, worse)

    def downgrade(grade: str) -> str:
        lower = [*scale.grades[scale.position(grade) + 1 :], IN_DISTRESS]
        return next(each for each in lower if each == IN_DISTRESS or risk.in_order(grade, each))

    stressed = {rating: downgrade(grade) for rating, grade in matched.items()}
    for rating, spelling in credit.stressed_grades.items():
        stressed[rating] = spelling if spelling == IN_DISTRESS else _grade(scale, f"stressed_grades.{rating}", spelling)
        if scale.position(stressed[rating]) <= scale.position(matched[rating]):
            raise InputError(
                f"soe.toml: credit.stressed_grades.{rating}: {spelling} is no downgrade from {matched[rating]}. "
                f"Choose {scale.below(matched[rating])} or lower."
            )
        risk.require_order(matched[rating], stressed[rating])
    multipliers = {str(rating): value for rating, value in credit.pd_multipliers.items()}
    rows = [(r, matched[r], stressed[r], multipliers.get(r, 1), credit.grades_note) for r in ratings]
    rows.append((IN_DISTRESS, IN_DISTRESS, IN_DISTRESS, 1, None))
    return pd.DataFrame(rows, columns=list(_MATCHING)).astype(_MATCHING).set_index("rating")


def _check_order(credit: Credit, scale: Scale, matched: list[tuple[str, str]]) -> None:
    for (better, above), (worse, below) in pairwise(matched):
        if scale.position(above) > scale.position(below):
            raise InputError(
                f"soe.toml: credit.grades: {worse} has a better grade ({below}) than {better} ({above}). "
                "Set the grades so that they fall from low to high."
            )
    rating, best = matched[0]
    for setting in ("sovereign_rating", "country_ceiling"):
        spelling = getattr(credit, setting)
        if not spelling or not (scale.is_an_agencys or scale.find(spelling)):
            continue
        if scale.position(best) < scale.position(_grade(scale, setting, spelling)) and not credit.grades_note:
            raise InputError(
                f"soe.toml: credit.grades: {rating} is {best}, which is above the {setting} of {spelling}. "
                "Lower it, or give the reason in credit.grades_note."
            )


def _check_multipliers(matching: pd.DataFrame, curves: pd.DataFrame, once: bool) -> None:
    """Only for disorder that the multipliers cause: the published rates themselves cross here and there."""

    def falls(table: pd.DataFrame) -> pd.DataFrame:
        annual = grades.rating_curves(table, curves, once).iloc[:, :PUBLISHED_YEARS]
        return (annual.cumsum(axis=1) if once else annual).drop(IN_DISTRESS).diff() < -1e-12

    caused = (falls(matching) & ~falls(matching.assign(pd_multiplier=1.0))).stack()
    if caused.any():
        rating, year = caused.idxmax()
        raise InputError(
            f"soe.toml: credit.pd_multipliers make {rating} safer than the rating above it by year {year}. "
            "Bring them closer to 1."
        )


def probabilities_table(graded: Grading) -> pd.DataFrame:
    annual = graded.curves.iloc[:, :PUBLISHED_YEARS]
    table = pd.DataFrame({"annual_pd": annual.stack(), "cumulative_pd": annual.cumsum(axis=1).clip(upper=1).stack()})
    table = table.reset_index().join(graded.sources.rename("source"), on=["distress", "grade"])
    return table.assign(
        year=table["year"].astype("int32"),
        cumulative_pd=table["cumulative_pd"].where(table["distress"] == "default"),
        grade_order=(table.groupby("distress").cumcount() // PUBLISHED_YEARS + 1).astype("int32"),
    )
