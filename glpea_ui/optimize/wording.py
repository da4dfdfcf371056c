"""What the Optimize page says of a run, as Markdown."""

from collections.abc import Sequence
from typing import SupportsFloat

import numpy as np

from glpea_core import Plant
from glpea_core.study.recording import Frame
from glpea_ui.optimize.live_run import SEEDS, LiveRun
from glpea_ui.shared.charts.fronts import best_name
from glpea_ui.shared.settings import SYMBOLS, Setup
from glpea_ui.shared.text import plain

SLIGHT = 3
"""Points of share. A larger gap is not called slight, however much the seeds differ."""
_FITS = {"fast": "the fast fit", "scikit-learn": "the printed fit"}


def label(ghost: Setup, setup: Setup) -> str:
    """What was different in an earlier run."""
    return ", ".join(
        f"{SYMBOLS[name]} {_value(ghost, name)}" if name in SYMBOLS else _value(ghost, name)
        for name in ghost.differences(setup)
    )


def answer(run: LiveRun) -> str:
    recording, name = run.recording, run.setup.name
    if recording is None:
        return "Starting the search…" if run.job.started or run.held else "Waiting for a worker…"
    found = f"**{len(recording.objectives):,} plans** that no other of its own beats"
    share = run.best and f"**{run.share(recording):.1%} of the {best_name(run.plant)}**"
    if recording.front is None:
        return f"Searching: so far {name} has {f'reached {share}' if share else found}."
    if recording.front.stopped:
        return f"Stopped at generation {recording.generation:,}, with {share or found}."
    if not share:
        return f"{name} found {found}. Their share of the {best_name(run.plant)} awaits the solver."
    if not run.ghosts:
        return f"{name} reached {share}. Move a slider to see what it changes."
    before = run.ghosts[0]
    gain = _points(run.share(recording)) - _points(run.share(before.recording))
    effect = f"{'gained' if gain > 0 else 'lost'} **{abs(gain):.1f} points**" if gain else ""
    change = f"{_change(before.setup, run.setup)} {effect or 'left the share as it was'}."
    if before.setup.differences(run.setup) == ["seed"]:
        return f"{name} reached {share}. {change} That is luck alone."
    if len(shares := run.seed_shares) < SEEDS:
        return f"{name} reached {share}. {change} {'Checking other seeds…' * run.checking}"
    return f"{name} reached {share}. {change} {against_luck(gain, shares)}"


def against_luck(gain: float, shares: Sequence[float]) -> str:
    """`gain` is in points."""
    noise = _points(np.ptp(shares))
    seeds = f"{len(shares)} seeds differ by {noise:.1f}"
    if round(abs(gain), 1) > noise:
        return f"That is more than luck: {seeds}."
    return f"As {seeds}, this {'change barely matters' if abs(gain) < SLIGHT else 'may be luck'}."


def about_share(plant: Plant, share: float) -> str:
    if _points(share) <= 100:
        return (
            f"The share compares this front with the solver's {best_name(plant)}, by hypervolume."
        )
    if plant.has_stops:
        return (
            "Above 100%: with stops the solver's front is not proven, and this run has beaten it."
        )
    return (
        "Above 100%: the solver's front is a sample of optimal plans, and this run fills its gaps."
    )


def generation(frame: Frame, setup: Setup) -> str:
    count = {group: len(points) for group, points in frame.points.items()}
    start, bred = f"**Generation {frame.generation:,}:**", count["genetic"]
    if setup.algorithm == "glpea-plus":
        return (
            f"{start} {count['gaussian']} children came from local Gaussians. "
            f"{count['downhill'] + bred} stepped down the gradient, {bred} of them after breeding."
        )
    if not len(frame.means):
        return f"{start} no mixture was learnt, so all {bred} children were bred."
    gaussians = "one Gaussian" if len(frame.means) == 1 else f"{len(frame.means)} Gaussians"
    return (
        f"{start} {count['elite']} elite plans and {count['perturbed']} perturbed copies taught "
        f"{gaussians}, which gave {count['gaussian']} children. {bred} more were bred."
    )


def shake(frame: Frame, setup: Setup) -> str:
    """What BETA and DR did to what was learnt."""
    settings = setup.settings
    if not frame.shake:
        why = "At GSR 0 nothing is learnt" if not settings.gsr else "Nothing was learnt here"
        return f"{why}, so BETA and DR **do nothing**."
    if not settings.dr:
        return "At DR 0 no plan is copied, so BETA **does nothing**."
    copies = f"DR copied {len(frame.points['perturbed'])} plans"
    if not settings.beta:
        return f"{copies}, but at BETA 0 they **do not move**."
    width = round(100 * frame.shake.widening)
    effect = f"{abs(width)}% {'wider' if width > 0 else 'narrower'}" if width else "no wider"
    return (
        f"{copies}, and BETA moved each by {settings.beta:.0%} of the gap between two others. "
        f"That makes what is learnt **{effect}**."
    )


def worth(shaken: Sequence[float], unshaken: Sequence[float]) -> str:
    """What the copies do to the result. Luck gives 23 of 25 pairs to one side 3% of the time."""
    gain = _points(np.mean(shaken) - np.mean(unshaken))
    effect = f"the copies {'gain' if gain >= 0 else 'lose'} {abs(gain):.1f} points"
    if not gain:
        return "Here **the result barely depends on them**: it is the same without the copies."
    pairs = np.subtract.outer(shaken, unshaken) * gain > 0
    if pairs.mean() >= 0.9:
        count = f"{pairs.sum()} of {pairs.size} pairs of runs"
        return f"Here **{effect}**, and they {'win' if gain > 0 else 'lose'} in {count}."
    if abs(gain) >= SLIGHT:
        return f"Here **it is unclear**: {effect} on average, but the seeds overlap."
    return f"Here **the result barely depends on them**: {effect}, within the seeds' scatter."


def _points(share: SupportsFloat) -> float:
    return round(100 * float(share), 1)


def _value(setup: Setup, name: str) -> str:
    value = setup.values[name]
    return setup.name if name == "algorithm" else _FITS.get(value) or plain(value)


def _change(old: Setup, new: Setup) -> str:
    names = old.differences(new)
    if len(names) > 2:
        return f"Changing {len(names)} settings"
    moves = [
        f"{SYMBOLS.get(name, '')} from {_value(old, name)} to {_value(new, name)}".strip()
        for name in names
    ]
    return f"Moving {' and '.join(moves)}"
