"""One factor: given its value companies are independent, so their losses convolve; then integrate over it."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from models.loss_distribution.distribution import Distribution, Floats

_POINTS = 8_192  # on the grid of losses, unless the losses share a unit that needs no more than _EXACT_POINTS
_EXACT_POINTS = 65_536
_REACH = 7.0  # standard deviations of the factor
_MOST_NODES = 20_000
_CONVERGED = 5e-3  # relative change in any tail probability when the nodes double; the error left is far smaller
_CELLS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Grid:
    """The choices that a second portfolio must share for a small difference between the two to be accurate."""

    step: float
    large: NDArray[np.bool_]  # companies that are convolved; the others' sum is normal, given the factor
    nodes: Floats
    weights: Floats


@dataclass(frozen=True)
class Integrated(Distribution):
    grid: Grid
    capped: Callable[[float], "Integrated | None"]  # the same portfolio with no loss above a cap, if its grid is finer

    def finest(self, q: float) -> "Integrated":
        """One huge name makes the grid too coarse for the quantiles below its loss, which a cap leaves as they are."""
        cap = 2 * Distribution.quantile(self, q) + 4 * self.grid.step
        finer = self.capped(2 ** np.ceil(np.log2(cap)))
        return finer.finest(q) if finer and Distribution.quantile(finer, q) < cap else self

    def quantile(self, q: float) -> float:
        return Distribution.quantile(self.finest(q), q)

    def expected_shortfall(self, q: float) -> float:
        finest = self.finest(q)
        return Distribution.expected_shortfall(finest, q) + (self.mean - finest.mean) / (1 - q)


def integrate(
    thresholds: Floats,
    losses: Floats,
    correlation: float,
    largest: int | None = None,
    grid: Grid | None = None,
    one_grid: bool = False,
) -> Integrated:
    """With `largest`, only that many companies are convolved one by one. With `one_grid`, it is never refined."""
    if grid:
        book = _Book(thresholds, losses, correlation, grid.step, grid.large)
        probabilities = book.mixture(grid.nodes, grid.weights)
    else:
        large = np.zeros(len(losses), dtype=bool)
        large[np.argsort(-losses.max(axis=1), kind="stable")[:largest]] = True
        book = _Book(thresholds, losses, correlation, _step(losses, int(large.sum())), large)
        nodes, weights, probabilities = _converge(book)
        grid = Grid(book.step, large, nodes, weights)

    @cache
    def capped(cap: float) -> Integrated | None:
        most = losses.max(axis=1)
        exact = (book.units % 1 == 0).all()
        if (
            one_grid
            or exact
            or not (0 < 4 * most.clip(max=cap).sum() < most.sum() and ((most > 0) & (most < cap)).any())
        ):
            return None
        return integrate(thresholds, losses.clip(max=cap), correlation, largest)

    mean = float((np.diff(thresholds, axis=1, prepend=0) * losses).sum())
    probabilities = probabilities.clip(min=0)
    values = grid.step * np.arange(len(probabilities), dtype=float)
    return Integrated(values, probabilities / probabilities.sum(), mean, grid, capped)


def contributions(
    thresholds: Floats, losses: Floats, correlation: float, result: Integrated, levels: Sequence[float]
) -> Floats:
    """By level and company: its mean loss in the portfolio's tail. They add up to the expected shortfall."""
    book = _Book(thresholds, losses, correlation, result.grid.step, result.grid.large)
    tails = np.array([result.tail_weights(q, result.values) for q in levels])
    shares = np.zeros((len(levels), len(losses)))
    for nodes, weights in book.batches(result.grid.nodes, result.grid.weights):
        book.add_contributions(nodes, tails[:, None, :] * weights[:, None], shares)
    sums = shares.sum(axis=1, keepdims=True)  # they are on the first grid, and the shortfall may be on a finer one
    return shares * [[result.expected_shortfall(q)] for q in levels] / np.where(sums > 0, sums, 1)


def _step(losses: Floats, names: int) -> float:
    total = losses.max(axis=1).sum()
    for digits in range(7):
        scaled = losses * 10**digits
        if 0 < total * 10**digits < 2**53 and np.allclose(scaled, scaled.round(), rtol=1e-12, atol=0):
            unit = np.gcd.reduce(scaled.round().astype(np.int64), axis=None) / 10**digits
            if total / unit <= _EXACT_POINTS:
                return float(unit)
    return float(total / max(_POINTS, 16 * names)) or 1.0


def _converge(book: "_Book") -> tuple[Floats, Floats, Floats]:
    """Even spacing, halved until the tail stops changing. Gauss-Hermite nodes are too sparse where the tail is."""
    if book.correlation in (0, 1):
        edges = np.unique([0, 1, *(book.thresholds.ravel() if book.correlation else [])])
        nodes, weights = special.ndtri((edges[1:] + edges[:-1]) / 2).clip(-40, 40), np.diff(edges)
        return nodes, weights, book.mixture(nodes, weights)

    def density(nodes: Floats) -> Floats:
        return np.exp(-(nodes**2) / 2)

    width = min(0.4, np.sqrt((1 - book.correlation) / book.correlation))
    nodes = np.linspace(-_REACH, _REACH, int(2 * _REACH / width) + 1)
    total = book.mixture(nodes, density(nodes))
    while len(nodes) < _MOST_NODES:
        between = (nodes[1:] + nodes[:-1]) / 2
        before, total = total, total + book.mixture(between, density(between))
        nodes = np.sort(np.concatenate([nodes, between]))
        old, new = (1 - each.cumsum() / each.sum() for each in (before, total))
        if (np.abs(new - old) <= _CONVERGED * (new + 1e-4)).all():
            break
    return nodes, density(nodes) / density(nodes).sum(), total


class _Book:
    """A portfolio on a grid. Arrays of probabilities have a row for each node and a column for each grid point."""

    def __init__(
        self, thresholds: Floats, losses: Floats, correlation: float, step: float, large: NDArray[np.bool_]
    ) -> None:
        self.thresholds, self.step = thresholds, step
        self.correlation = 1.0 if correlation > 1 - 1e-6 else correlation
        self.units = (losses / step).round(9)
        exposed = self.units.max(axis=1) > 0
        self.names, self.small = np.flatnonzero(exposed & large), np.flatnonzero(exposed & ~large)
        curves, self.curve_of = np.unique(thresholds, axis=0, return_inverse=True)
        self.barriers = special.ndtri(curves)
        self.points = int(self.units.max(axis=1).sum()) + len(self.names) + 1

    def batches(self, nodes: Floats, weights: Floats) -> Iterator[tuple[Floats, Floats]]:
        size = max(4, _CELLS_AT_ONCE // self.points)
        return ((nodes[n : n + size], weights[n : n + size]) for n in range(0, len(nodes), size))

    def mixture(self, nodes: Floats, weights: Floats) -> Floats:
        parts = (some @ self._tree(self._chances(z))[0][-1] for z, some in self.batches(nodes, weights))
        return sum(parts, start=np.zeros(1))

    def _chances(self, nodes: Floats) -> Floats:
        """By curve, node and threshold: the chance of that outcome, given the factor."""
        room = self.barriers[:, None, :] - np.sqrt(self.correlation) * nodes[:, None]
        below = (
            (room > 0).astype(float) if self.correlation == 1 else special.ndtr(room / np.sqrt(1 - self.correlation))
        )
        return np.diff(below, axis=2, prepend=0)

    def _leaf(self, name: int, chances: Floats) -> Floats:
        """A loss between two grid points is shared between them, which keeps its mean."""
        units, chance = self.units[name], chances[self.curve_of[name]]
        spread = (1 - np.abs(np.arange(np.ceil(units.max()) + 1) - units[:, None])).clip(min=0)
        leaf = chance @ spread
        leaf[:, 0] += 1 - chance.sum(axis=1)
        return leaf

    def _small_by_curve(self) -> Iterator[tuple[int, NDArray[np.intp]]]:
        curves = self.curve_of[self.small]
        return ((curve, self.small[curves == curve]) for curve in np.unique(curves))

    def _small_moments(self, chances: Floats) -> tuple[Floats, Floats]:
        mean, variance = np.zeros((2, chances.shape[1]))
        for curve, names in self._small_by_curve():
            chance, units = chances[curve], self.units[names]
            mean += chance @ units.sum(axis=0)
            variance += chance @ (units**2).sum(axis=0) - ((chance @ (units.T @ units)) * chance).sum(axis=1)
        return mean, variance

    def _small_leaf(self, chances: Floats) -> Floats:
        mean, variance = self._small_moments(chances)
        edges = np.arange(np.ceil(self.units[self.small].max(axis=1, initial=0).sum())) + 0.5
        below = special.ndtr((edges - mean[:, None]) / np.sqrt(variance.clip(min=1e-12))[:, None])
        return np.diff(below, axis=1, prepend=0, append=1)

    def _tree(self, chances: Floats) -> tuple[list[Floats], list[tuple[int, int]]]:
        """The leaves, then each convolution of the two shortest arrays left. The last is the portfolio."""
        arrays = [*(self._leaf(name, chances) for name in self.names.tolist()), self._small_leaf(chances)]
        waiting = [(array.shape[1], number) for number, array in enumerate(arrays)]
        heapq.heapify(waiting)
        merges = []
        while len(waiting) > 1:
            (short, a), (long, b) = heapq.heappop(waiting), heapq.heappop(waiting)
            size = short + long - 1
            padded = fft.next_fast_len(size, real=True)
            arrays.append(fft.irfft(fft.rfft(arrays[a], padded) * fft.rfft(arrays[b], padded), padded)[:, :size])
            merges.append((a, b))
            heapq.heappush(waiting, (size, len(arrays) - 1))
        return arrays, merges

    def add_contributions(self, nodes: Floats, tails: Floats, shares: Floats) -> None:
        """Walk the tree back down, asking at each array what each of its losses is worth in the tail."""
        chances = self._chances(nodes)
        arrays, merges = self._tree(chances)
        worth = {len(arrays) - 1: tails}
        for parent, (a, b) in reversed(list(enumerate(merges, len(arrays) - len(merges)))):
            padded = fft.next_fast_len(arrays[parent].shape[1], real=True)
            spectrum = fft.rfft(worth.pop(parent), padded)
            for one, other in ((a, b), (b, a)):
                worth[one] = fft.irfft(spectrum * fft.rfft(arrays[other], padded).conj(), padded)[
                    ..., : arrays[one].shape[1]
                ]

        def in_tail(leaf: int) -> Floats:
            return (worth[leaf] * arrays[leaf]) @ (np.arange(arrays[leaf].shape[1]) * self.step)

        for leaf, name in enumerate(self.names):
            shares[:, name] += in_tail(leaf).sum(axis=1)
        # The small companies share theirs by their mean losses at each node.
        per_unit = in_tail(len(self.names)) / self._small_moments(chances)[0].clip(min=1e-300)
        for curve, names in self._small_by_curve():
            shares[:, names] += per_unit @ chances[curve] @ self.units[names].T
