"""Sector factors, a full matrix or a Student t copula, by seeded simulation.

Draws come in blocks of a fixed number of cells, each with a seed of its own, and only each draw's
total is kept. So memory grows with draws plus companies, never with their product.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from models import correlation
from models.loss_distribution.distribution import Distribution, Floats

_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Copula:
    common: float = 0.0  # the asset correlation of any two companies
    within_sector: float | None = None  # that of two in one sector; not below `common`
    sectors: NDArray[np.intp] | None = None  # a number for each company
    root: Floats | None = None  # of a full matrix, which then replaces the three above
    freedom: float | None = None  # Student t's degrees; None for Gaussian

    @classmethod
    def of_matrix(cls, matrix: Floats, size: int, freedom: float | None = None) -> "Copula":
        if matrix.shape != (size, size) or not (np.allclose(matrix, matrix.T) and np.allclose(np.diag(matrix), 1)):
            raise ValueError("the correlation matrix must be symmetric, with a row a company and 1 on its diagonal")
        values, vectors = np.linalg.eigh(matrix)
        if not correlation.is_possible(values.min(initial=1)):
            nearest = np.array2string(correlation.nearest_valid(matrix), precision=4)
            raise ValueError(
                f"the correlation matrix is not positive semi-definite; the nearest valid one is\n{nearest}"
            )
        # The symmetric root exists at a correlation of 1, where Cholesky's fails, and is unique.
        return cls(root=(vectors * np.sqrt(np.where(values > 1e-10, values, 0))) @ vectors.T, freedom=freedom)

    def draw(self, random: np.random.Generator, draws: int, size: int) -> Floats:
        latent = random.standard_normal((draws, size))
        if self.root is not None:
            latent = latent @ self.root
        else:
            shared = self.common if self.within_sector is None else self.within_sector
            latent *= np.sqrt(1 - shared)
            latent += np.sqrt(self.common) * random.standard_normal((draws, 1))
            if self.sectors is not None and shared > self.common:
                factors = random.standard_normal((draws, int(self.sectors.max(initial=0)) + 1))
                latent += np.sqrt(shared - self.common) * factors[:, self.sectors]
        if self.freedom:
            latent /= np.sqrt(random.chisquare(self.freedom, (draws, 1)) / self.freedom)
        return latent

    def barriers(self, chances: Floats) -> Floats:
        normal = special.ndtri(chances)
        return np.where(np.isinf(normal), normal, special.stdtrit(self.freedom, chances)) if self.freedom else normal


@dataclass(frozen=True)
class Sample(Distribution):
    totals: Floats  # of each draw, in the order drawn

    @classmethod
    def of(cls, totals: Floats) -> "Sample":
        values, counts = np.unique(totals, return_counts=True)
        return cls(values, counts / len(totals), float(totals.mean()), totals)

    def quantile_error(self, q: float) -> float:
        """A standard error from the order statistics two binomial deviations to either side."""
        reach = 2 * np.sqrt(q * (1 - q) / len(self.totals))
        return (self.quantile(min(q + reach, 1 - 1e-12)) - self.quantile(max(q - reach, 0))) / 4

    def shortfall_error(self, q: float) -> float:
        excess = (self.totals - self.quantile(q)).clip(min=0)
        return float(excess.std() / np.sqrt(len(excess)) / (1 - q))


@dataclass(frozen=True)
class Simulation:
    thresholds: Floats
    copula: Copula
    draws: int
    seed: int

    def samples(self, views: Sequence[Floats]) -> list[Sample]:
        """A sample for each array of losses, all from the same draws."""
        if self.draws < 1:
            raise ValueError("draws must be at least 1")
        totals = np.zeros((len(views), self.draws))
        for block, draw, name, outcome in self._events():
            for total, losses in zip(totals, views, strict=True):
                total[block] = np.bincount(draw, losses[name, outcome], minlength=block.stop - block.start)
        return [Sample.of(total) for total in totals]

    def contributions(self, views: Sequence[Floats], samples: Sequence[Sample], levels: Sequence[float]) -> Floats:
        """By view, level and company: its mean loss in the tail. The draws are made again, not stored."""
        tails = [[sample.tail_weights(q, sample.totals) / self.draws for q in levels] for sample in samples]
        shares = np.zeros((len(views), len(levels), len(self.thresholds)))
        for block, draw, name, outcome in self._events():
            for view, level in np.ndindex(shares.shape[:2]):
                weighed = views[view][name, outcome] * tails[view][level][block][draw]
                shares[view, level] += np.bincount(name, weighed, minlength=len(self.thresholds))
        return shares

    def _events(self) -> Iterator[tuple[slice, NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]]:
        """For each block of draws: who loses in which draw, and at which of its thresholds."""
        size, count = self.thresholds.shape
        barriers = self.copula.barriers(self.thresholds)
        # One sorted line for all companies: the arc tangent fits each one's barriers into a stretch of its own.
        line = (np.arctan(barriers) + 4 * np.arange(size)[:, None]).ravel()
        rows = max(1, _CELLS_AT_ONCE // max(size, 1))
        for number, start in enumerate(range(0, self.draws, rows)):
            block = slice(start, min(start + rows, self.draws))
            latent = self.copula.draw(np.random.default_rng([self.seed, number]), block.stop - start, size)
            draw, name = np.nonzero(latent < barriers[:, -1])
            outcome = np.zeros_like(name)
            if count > 1:
                outcome = np.searchsorted(line, np.arctan(latent[draw, name]) + 4 * name) - count * name
            yield block, draw, name, outcome.clip(0, count - 1)
