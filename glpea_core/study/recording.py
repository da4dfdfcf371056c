"""A run of GLPEA, recorded so that it can be shown and replayed."""

from dataclasses import dataclass, replace

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.results import Front, Step
from glpea_core.search.population import Generation
from glpea_core.search.settings import Settings
from glpea_core.study.measures import Yardstick
from glpea_core.study.trials import checkpoints


@dataclass(frozen=True, eq=False)
class Frame:
    """One generation, with plans as points on the two axes along which its parents differ most."""

    generation: int
    objectives: Array
    """Of the front at the generation's end."""
    points: dict[str, Array]
    """(n, 2) each: elite, perturbed, gaussian and genetic."""
    means: Array
    """(K, 2), and empty where no mixture was fitted."""
    covariance: Array


@dataclass(frozen=True, eq=False)
class Recording:
    settings: Settings
    generation: int
    objectives: Array
    curve: Array
    """(n, 2) generations, and the share of the best possible at each."""
    tally: Array
    """A row for each generation: components, then surviving parents, Gaussian and genetic."""
    frames: tuple[Frame, ...]
    front: Front | None = None
    """None while the run goes on."""

    @property
    def share(self) -> float:
        return float(self.curve[-1, 1])


class Recorder:
    """Give `watch` to a search."""

    def __init__(self, exact: Yardstick, settings: Settings) -> None:
        self._exact, self._settings = exact, settings
        self._checkpoints = {1, *checkpoints(settings.generations)}
        self._tally = np.zeros((settings.generations, 4))
        self._frames: list[Frame] = []
        self._curve: list[tuple[int, float]] = []
        self._axes: Array | None = None

    def watch(self, number: int, generation: Generation) -> None:
        mixture = generation.mixture
        self._tally[number - 1] = mixture.components if mixture else 0, *generation.origins
        if number in self._checkpoints:
            self._frames.append(self._frame(number, generation))
            self._curve.append((number, self._exact.share(self._frames[-1].objectives)))

    def so_far(self, step: Step) -> Recording:
        """With only the latest frame, to keep it light."""
        curve = np.array([*self._curve, (step.generation, self._exact.share(step.objectives))])
        tally, frames = self._tally[: step.generation], tuple(self._frames[-1:])
        return Recording(self._settings, step.generation, step.objectives, curve, tally, frames)

    def finished(self, front: Front) -> Recording:
        last = self.so_far(front.trace[-1])
        return replace(last, frames=tuple(self._frames), front=replace(front, trace=()))

    def _frame(self, number: int, generation: Generation) -> Frame:
        parents, mixture, children = generation.parents, generation.mixture, generation.children
        centre = parents.plans.mean(axis=0)
        axes = np.zeros((len(centre), 2))
        found = np.linalg.svd(parents.plans - centre, full_matrices=False).Vh[:2].T
        axes[:, : found.shape[1]] = found
        if self._axes is not None:  # An axis has no sign of its own: keep the picture steady.
            axes *= np.where((axes * self._axes).sum(axis=0) < 0, -1, 1)
        self._axes, none = axes, children[:0]
        groups = {
            "elite": parents.plans[parents.rank == 0],
            "perturbed": none if generation.perturbed is None else generation.perturbed,
            "gaussian": children[: generation.gaussian],
            "genetic": children[generation.gaussian :],
        }
        return Frame(
            number,
            generation.population.objectives[generation.population.rank == 0],
            {name: (plans - centre) @ axes for name, plans in groups.items()},
            ((mixture.means if mixture else none) - centre) @ axes,
            mixture.covariance_along(axes) if mixture else np.zeros((2, 2)),
        )
