"""Matching the scorecard's ratings to an agency's grades (Guidance Note, sections III.d and V.b)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models.migration import capped

IN_DISTRESS = "in_distress"


@dataclass(frozen=True)
class Scale:
    """The grades that have default probabilities, the best first, and their place on the agencies' scale."""

    grades: Sequence[str]
    notches: Mapping[str, int]  # every agency spelling, in lower case; the last notch is default

    def notch(self, spelling: str) -> int | None:
        return self.notches.get(spelling.strip().lower().replace("\u2212", "-").replace("\u2013", "-"))

    @property
    def is_an_agencys(self) -> bool:
        """A scale of bare letters, such as A, B and C, is somebody's own."""
        known = all(self.notch(grade) is not None for grade in self.grades)
        return known and (len(self.grades) == 1 or any(len(grade) > 1 for grade in self.grades))

    @property
    def lowest_notch(self) -> int:
        return max(self.notches.values()) - 1

    def at(self, notch: int) -> str:
        """The nearest grade, and of two the worse: a matrix may be coarser than the agencies' notches."""
        return min(reversed(self.grades), key=lambda grade: abs((self.notch(grade) or 0) - notch))

    def find(self, spelling: str) -> str | None:
        if own := [grade for grade in self.grades if grade.lower() == spelling.strip().lower()]:
            return own[0]
        notch = self.notch(spelling)
        return self.at(notch) if notch is not None and self.is_an_agencys else None

    def position(self, grade: str) -> int:
        return [*self.grades, IN_DISTRESS].index(grade)

    def below(self, grade: str) -> str:
        return [*self.grades, IN_DISTRESS, IN_DISTRESS][self.position(grade) + 1]


def spread(sovereign: int, count: int, span: int, worst_at_best: int, lowest: int) -> list[int]:
    """Notches for `count` ratings: the best is the sovereign's, and the others lie evenly below it."""
    best = min(sovereign, lowest)
    worst = min(max(best + span, worst_at_best), lowest)
    return [int(notch) for notch in np.floor(np.linspace(best, worst, count) + 0.5)]


def rating_curves(matching: pd.DataFrame, curves: pd.DataFrame, once: bool, column: str = "grade") -> pd.DataFrame:
    """By rating and year: the annual probability of the grade in `column`, times the rating's multiplier."""
    multiplier = matching["pd_multiplier"].where(matching[column] != IN_DISTRESS, 1).to_numpy()[:, None]
    annual = capped(curves.loc[matching[column]].to_numpy() * multiplier, once)
    return pd.DataFrame(annual, matching.index, curves.columns)
