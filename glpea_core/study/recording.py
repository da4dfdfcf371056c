"""A run of GLPEA or GLPEA+, recorded so that it can be shown and replayed."""

from dataclasses import dataclass, replace

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.results import Front, Step
from glpea_core.search import plus
from glpea_core.search.population import Generation
from glpea_core.study.trials import checkpoints

NEIGHBOURHOODS = 12
"""Of GLPEA+, which has one for every plan: how many a snapshot shows."""


@dataclass(frozen=True, eq=False)
class Perturbation:
    """What BETA and DR did to the plans that a Gaussian was learnt from, on two axes.

    Those are the elite in GLPEA, and a typical neighbourhood in GLPEA+.
    """

    before: Array
    """(n, 2) the plans."""
    after: Array
    """(m, 2) what was learnt from. GLPEA adds the copies, and GLPEA+ puts them in place."""
    moves: Array
    """(k, 2, 2) a plan, and its perturbed copy."""
    widening: float
    """The share by which the copies raise the standard deviation, over all cells."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One generation, with plans as points on the two axes along which its parents differ most."""

    generation: int
    points: dict[str, Array]
    """(n, 2) each: elite, perturbed, and the gaussian, genetic and gradient children."""
    steps: Array
    """(n, 2, 2) a parent, and its child after a gradient step."""
    means: Array
    """(K, 2) of the Gaussians that children were drawn from. Empty where none was learnt."""
    covariances: Array
    perturbation: Perturbation | None


@dataclass(frozen=True, eq=False)
class Recording:
    fronts: dict[int, Array]
    """The elite's objectives, at the checkpoints and in the latest generation."""
    tally: Array
    """A row for each generation: the mixture's components, then the surviving parents, and
    Gaussian, genetic and gradient children."""
    snapshots: tuple[Snapshot, ...]
    front: Front | None = None
    """None while the run goes on."""

    @property
    def generation(self) -> int:
        return len(self.tally)

    @property
    def objectives(self) -> Array:
        return self.fronts[self.generation]


class Recorder:
    """Give `watch` to a search."""

    def __init__(self, generations: int) -> None:
        self._checkpoints = {1, *checkpoints(generations)}
        self._tally = np.zeros((generations, 5))
        self._fronts: dict[int, Array] = {}
        self._snapshots: list[Snapshot] = []
        self._axes: Array | None = None

    def watch(self, number: int, generation: Generation) -> None:
        mixture, population = generation.mixture, generation.population
        local = isinstance(generation, plus.LocalGeneration) and generation
        kinds = local.kinds if local else (*generation.origins, 0)
        self._tally[number - 1] = mixture.components if mixture else 0, *kinds
        if number in self._checkpoints:
            self._fronts[number] = population.objectives[population.rank == 0]
            self._snapshots.append(self._snapshot(number, generation))

    def so_far(self, step: Step) -> Recording:
        """With only the latest snapshot, to keep it light."""
        fronts = self._fronts | {step.generation: step.objectives}
        return Recording(fronts, self._tally[: step.generation], tuple(self._snapshots[-1:]))

    def finished(self, front: Front) -> Recording:
        last = self.so_far(front.trace[-1])
        return replace(last, snapshots=tuple(self._snapshots), front=replace(front, trace=()))

    def _snapshot(self, number: int, generation: Generation) -> Snapshot:
        parents, children = generation.parents, generation.children
        centre, axes = parents.plans.mean(axis=0), _main_axes(parents.plans)
        if self._axes is not None:  # An axis has no sign of its own: keep the picture steady.
            axes *= np.where((axes * self._axes).sum(axis=0) < 0, -1, 1)
        self._axes = axes
        if isinstance(generation, plus.LocalGeneration):
            bred = len(children) - generation.gradient
            sources = parents.plans[generation.sources[bred:]]
            means, covariances, perturbation = _local_learning(generation, axes)
        else:
            bred, sources = len(children), children[:0]
            means, covariances, perturbation = _mixture_learning(generation, axes)
        groups = {
            "elite": parents.plans[parents.rank == 0],
            "perturbed": children[:0] if generation.perturbed is None else generation.perturbed,
            "gaussian": children[: generation.gaussian],
            "genetic": children[generation.gaussian : bred],
            "gradient": children[bred:],
        }
        points = {name: (plans - centre) @ axes for name, plans in groups.items()}
        steps = np.stack([(sources - centre) @ axes, points["gradient"]], axis=1)
        return Snapshot(number, points, steps, (means - centre) @ axes, covariances, perturbation)


Learning = tuple[Array, Array, Perturbation | None]
"""The Gaussians' means as plans, their covariances along two axes, and what perturbing did."""


def _nothing_learnt(generation: Generation) -> Learning:
    return generation.children[:0], np.empty((0, 2, 2)), None


def _mixture_learning(generation: Generation, axes: Array) -> Learning:
    mixture, parents, copies = generation.mixture, generation.parents, generation.perturbed
    if mixture is None or copies is None:
        return _nothing_learnt(generation)
    elite = parents.plans[parents.rank == 0]
    learnt = np.concatenate([elite, copies])
    moves = np.stack([parents.plans[generation.originals], copies], axis=1)
    widening = _widening(_variance(elite), _variance(learnt))
    perturbation = _perturbation(elite, learnt, moves, widening)
    covariances = np.tile(mixture.covariance_along(axes), (mixture.components, 1, 1))
    return mixture.means, covariances, perturbation


def _local_learning(generation: plus.LocalGeneration, axes: Array) -> Learning:
    plans, drawn = generation.parents.plans, generation.sources[: generation.gaussian]
    if not len(shown := drawn[:NEIGHBOURHOODS]):
        return _nothing_learnt(generation)
    before = plans[generation.neighbours[shown]]
    after = np.stack([generation.neighbourhood(parent) for parent in shown])
    covariances = np.stack([np.cov((each @ axes).T, bias=True) for each in after])
    old, new = _variance(before), _variance(after)
    widening = _widening(old.sum(), new.sum())
    typical = np.argmin([abs(_widening(*pair) - widening) for pair in zip(old, new, strict=True)])
    moved = np.isin(generation.neighbours[shown[typical]], generation.originals)
    moves = np.stack([before[typical, moved], after[typical, moved]], axis=1)
    perturbation = _perturbation(before[typical], after[typical], moves, widening)
    return plans[shown], plus.WIDTH**2 * covariances, perturbation


def _perturbation(before: Array, after: Array, moves: Array, widening: float) -> Perturbation:
    centre, axes = before.mean(axis=0), _main_axes(before)
    before, after, moves = ((plans - centre) @ axes for plans in (before, after, moves))
    return Perturbation(before, after, moves, widening)


def _variance(plans: Array) -> Array:
    return plans.var(axis=-2).sum(axis=-1)


def _widening(old: Array, new: Array) -> float:
    """From two variances. Plans within a kilogram of each other have no width to speak of."""
    return float(np.sqrt(new / old) - 1) if old > 1e-6 else 0.0


def _main_axes(plans: Array) -> Array:
    """(cells, 2): the first two principal components."""
    axes = np.zeros((plans.shape[1], 2))
    found = np.linalg.svd(plans - plans.mean(axis=0), full_matrices=False).Vh[:2].T
    axes[:, : found.shape[1]] = found
    return axes
