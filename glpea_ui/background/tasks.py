"""What the workers run. Each `*_call` names a task and the key of its result."""

from glpea_core import Plant
from glpea_core.model.checks import Array
from glpea_core.search.run import search, settings_in_force
from glpea_core.search.settings import Settings
from glpea_core.study.measures import ReferenceFront
from glpea_core.study.recording import Recorder, Recording
from glpea_core.study.trials import Trial, run_trial
from glpea_ui.background.pool import Call
from glpea_ui.background.worker import Channel


def live_call(plant: Plant, algorithm: str, settings: Settings) -> Call:
    key = ("live", plant.fingerprint, algorithm, settings)
    return Call(key, _live, (plant, algorithm, settings), batch=False)


def _live(channel: Channel, plant: Plant, algorithm: str, settings: Settings) -> Recording:
    recorder = Recorder(settings.generations)
    front = search(
        plant,
        algorithm,
        settings,
        progress=lambda step: channel.send(recorder.so_far(step)) if channel.due else None,
        stop=lambda: channel.finishing,
        watch=recorder.watch,
    )
    return recorder.finished(front)


def outcome_call(plant: Plant, algorithm: str, settings: Settings) -> Call:
    """Only the objectives of the last front."""
    key = ("outcome", plant.fingerprint, algorithm, settings)
    return Call(key, _outcome, (plant, algorithm, settings))


def _outcome(channel: Channel, plant: Plant, algorithm: str, settings: Settings) -> Array:
    return search(plant, algorithm, settings, lambda _: channel.send()).trace[-1].objectives


def trial_call(plant: Plant, exact: ReferenceFront, algorithm: str, settings: Settings) -> Call:
    settings = settings_in_force(algorithm, settings)
    return Call(
        (plant.fingerprint, algorithm, settings), _trial, (plant, exact, algorithm, settings)
    )


def _trial(
    channel: Channel, plant: Plant, exact: ReferenceFront, algorithm: str, settings: Settings
) -> Trial:
    return run_trial(plant, exact, algorithm, settings, lambda _: channel.send())
