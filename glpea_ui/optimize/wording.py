"""What the Optimize page says of a run."""

from collections.abc import Sequence
from typing import SupportsFloat

import numpy as np

from glpea_core import Plant
from glpea_core.messages import message, plural
from glpea_core.model.formatting import listed, paragraph
from glpea_core.study.recording import Snapshot
from glpea_ui.optimize.live_run import SEEDS, LiveRun
from glpea_ui.shared.charts.fronts import best_name
from glpea_ui.shared.settings import SYMBOLS, Setup
from glpea_ui.shared.text import plain

SLIGHT = 3
"""Points of share. A larger gap is not called slight, however much the seeds differ."""
_FITS = {"fast": message("the fast fit"), "scikit-learn": message("the printed fit")}


def label(other: Setup, setup: Setup) -> str:
    """What was different in an earlier run."""
    first, *others = (
        message("{setting} {value}", setting=SYMBOLS[name], value=_value(other, name))
        if name in SYMBOLS
        else _value(other, name)
        for name in other.differences(setup)
    )
    if len(others) > 1:
        return message("{one}, {other}…", one=first, other=others[0])
    return message("{one}, {other}", one=first, other=others[0]) if others else first


def answer(run: LiveRun) -> str:
    if (recording := run.recording) is None:
        if run.job.started:
            return message("Starting the search…")
        return message("Waiting for a worker…")
    if not run.best:
        return _unmeasured(run, len(recording.objectives), recording.generation)
    share = run.share(recording)
    figures = {"name": run.setup.name, "share": share, "best": best_name(run.plant)}
    if recording.front is None:
        return message(
            "Searching: so far {name} has reached **{share:.1%} of the {best}**.", **figures
        )
    if recording.front.stopped:
        return message(
            "Stopped at generation {generation:,}, with **{share:.1%} of the {best}**.",
            generation=recording.generation,
            **figures,
        )
    reached = message("{name} reached **{share:.1%} of the {best}**.", **figures)
    if not run.earlier_runs:
        return paragraph(reached, message("Move a slider to see what it changes."))
    before = run.earlier_runs[0]
    gain = _points(share) - _points(run.share(before.recording))
    if before.setup.differences(run.setup) == ["seed"]:
        verdict: str = message("That is luck alone.")
    elif len(shares := run.seed_shares[:SEEDS]) == SEEDS:
        verdict = against_luck(gain, shares)
    else:
        verdict = message("Checking other seeds…") if run.checking else ""
    return paragraph(reached, _change(before.setup, run.setup, gain), verdict)


def _unmeasured(run: LiveRun, plans: int, generation: int) -> str:
    """While there is no front of the solver's to measure a run by."""
    assert run.recording
    if run.recording.front is None:
        return plural(
            "Searching: so far {name} has **{count} plan** that no other of its own beats.",
            "Searching: so far {name} has **{count:,} plans** that no other of its own beats.",
            plans,
            name=run.setup.name,
        )
    found = plural(
        "{name} found **{count} plan** that no other of its own beats.",
        "{name} found **{count:,} plans** that no other of its own beats.",
        plans,
        name=run.setup.name,
    )
    if run.recording.front.stopped:
        stopped = message("Stopped at generation {generation:,}.", generation=generation)
        return paragraph(stopped, found)
    awaited = message("The share of the {best} awaits the solver.", best=best_name(run.plant))
    return paragraph(found, awaited)


def against_luck(gain: float, shares: Sequence[float]) -> str:
    """`gain` is in points."""
    noise = _points(np.ptp(shares))
    seeds = {"count": len(shares), "noise": noise}
    if round(abs(gain), 1) > noise:
        return message("That is more than luck: {count} seeds differ by {noise:.1f}.", **seeds)
    if abs(gain) < SLIGHT:
        return message(
            "As {count} seeds differ by {noise:.1f}, this change barely matters.", **seeds
        )
    return message("As {count} seeds differ by {noise:.1f}, this may be luck.", **seeds)


def about_share(plant: Plant, share: float) -> str:
    if _points(share) <= 100:
        return message(
            "The share compares this front with the solver's {best}, by hypervolume.",
            best=best_name(plant),
        )
    if plant.has_stops:
        return message(
            "Above 100%: with stops the solver's front is not proven, and this run has beaten it."
        )
    return message(
        "Above 100%: the solver's front is a sample of optimal plans, and this run fills its gaps."
    )


def generation(snapshot: Snapshot, setup: Setup) -> str:
    counts = {group: len(points) for group, points in snapshot.points.items()}
    counts["generation"] = snapshot.generation
    if setup.algorithm == "glpea-plus":
        return message(
            "**Generation {generation:,}:** {gaussian} children came from local Gaussians. "
            "{stepped} stepped down the gradient, {genetic} of them after breeding.",
            stepped=counts["gradient"] + counts["genetic"],
            **counts,
        )
    if not len(snapshot.means):
        return message(
            "**Generation {generation:,}:** no mixture was learnt, so all {genetic} children were "
            "bred.",
            **counts,
        )
    return plural(
        "**Generation {generation:,}:** {elite} elite plans and {perturbed} perturbed copies "
        "taught one Gaussian, which gave {gaussian} children. {genetic} more were bred.",
        "**Generation {generation:,}:** {elite} elite plans and {perturbed} perturbed copies "
        "taught {count} Gaussians, which gave {gaussian} children. {genetic} more were bred.",
        len(snapshot.means),
        **counts,
    )


def perturbation(snapshot: Snapshot, setup: Setup) -> str:
    """What BETA and DR did to what was learnt."""
    settings, copies = setup.settings, len(snapshot.points["perturbed"])
    if not settings.gsr:
        return message("At GSR 0 nothing is learnt, so BETA and DR **do nothing**.")
    if not snapshot.perturbation:
        return message("Nothing was learnt here, so BETA and DR **do nothing**.")
    if not settings.dr:
        return message("At DR 0 no plan is copied, so BETA **does nothing**.")
    if not settings.beta:
        return plural(
            "DR copied {count} plan, but at BETA 0 it **does not move**.",
            "DR copied {count} plans, but at BETA 0 they **do not move**.",
            copies,
        )
    moved = plural(
        "DR copied {count} plan, and BETA moved it by {beta:.0%} of the gap between two others.",
        "DR copied {count} plans, and BETA moved each by {beta:.0%} of the gap between two others.",
        copies,
        beta=settings.beta,
    )
    if (width := round(100 * snapshot.perturbation.widening)) > 0:
        effect = message("That makes what is learnt **{width}% wider**.", width=width)
    elif width:
        effect = message("That makes what is learnt **{width}% narrower**.", width=-width)
    else:
        effect = message("That makes what is learnt **no wider**.")
    return paragraph(moved, effect)


def worth(perturbed: Sequence[float], unperturbed: Sequence[float]) -> str:
    """What the copies do to the result. Runs of one seed start alike, so they are paired.

    The two means are named, since the page's headline compares with the run before instead.
    """
    from scipy.stats import wilcoxon  # Half a second, which only this tab should wait for.

    shares = {
        "perturbed": _points(np.mean(perturbed)),
        "unperturbed": _points(np.mean(unperturbed)),
    }
    means = message(
        "These settings average {perturbed:.1f}% with the copies and {unperturbed:.1f}% without.",
        **shares,
    )
    gain = round(shares["perturbed"] - shares["unperturbed"], 1)
    leads = np.subtract(perturbed, unperturbed)
    is_sure = gain and wilcoxon(leads).pvalue < 0.05
    figures = {"points": abs(gain), "count": int((leads * gain > 0).sum()), "seeds": len(leads)}
    if is_sure and gain > 0:
        verdict = message(
            "Here **the copies gain {points:.1f} points**, and win on {count} of {seeds} seeds.",
            **figures,
        )
    elif is_sure:
        verdict = message(
            "Here **the copies lose {points:.1f} points**, and lose on {count} of {seeds} seeds.",
            **figures,
        )
    elif abs(gain) >= SLIGHT:
        verdict = message("Here **it is unclear** whether they matter, as the seeds disagree.")
    else:
        verdict = message("Here **the result barely depends on them**.")
    return paragraph(means, verdict)


def _points(share: SupportsFloat) -> float:
    return round(100 * float(share), 1)


def _value(setup: Setup, name: str) -> str:
    value = setup.values[name]
    return setup.name if name == "algorithm" else _FITS.get(value) or plain(value)


def _change(old: Setup, new: Setup, gain: float) -> str:
    names = old.differences(new)
    if len(names) > 2:
        change = message("Changing {count} settings", count=len(names))
    else:
        change = message("Moving {moves}", moves=listed([_move(old, new, name) for name in names]))
    if gain > 0:
        return message("{change} gained **{points:.1f} points**.", change=change, points=gain)
    if gain < 0:
        return message("{change} lost **{points:.1f} points**.", change=change, points=-gain)
    return message("{change} left the share as it was.", change=change)


def _move(old: Setup, new: Setup, name: str) -> str:
    values = {"old": _value(old, name), "new": _value(new, name)}
    if name in SYMBOLS:
        return message("{setting} from {old} to {new}", setting=SYMBOLS[name], **values)
    return message("from {old} to {new}", **values)
