"""A study on disk: `study.json` (the settings), `fronts` (the reference fronts) and `runs`."""

import ast
import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.formatting import paragraph
from glpea_core.model.plant import Plant
from glpea_core.search.settings import Settings
from glpea_core.study.trials import Trial
from glpea_io.writers.sheets import save_atomically

VERSION = 1
RELEASE_1_0 = None
"""It kept no hash of its code. Its seeds give other runs than today's, of the same algorithms."""
RELEASE_1_1 = frozenset({"ee26c2c970c1c9f8", "a0a50c44b79a8e8d", "87c111583375ef95"})
"""Its hashes under Python 3.11 to 3.14. Its seeds give today's runs: drop it once they do not."""


class SavedRun(NamedTuple):
    experiment: str
    size: str
    trial: Trial
    code: str | None
    """The `code_version` that made it, where that was recorded."""


@cache
def code_version(package: Path = Path(__file__).parents[2] / "glpea_core") -> str:
    """A hash of all the code that a search runs, without its comments and layout."""
    files = sorted(path for part in ("model", "search") for path in (package / part).rglob("*.py"))
    trees = "".join(_spelt(ast.parse(path.read_bytes())) for path in files)
    return hashlib.sha256(trees.encode()).hexdigest()[:16]


def _spelt(part: object) -> str:
    """A syntax tree as text. Unlike `ast.dump`, it is the same in every version of Python.

    A new version adds fields, which are empty in older code, and may pad an f-string with "".
    """
    if isinstance(part, ast.AST):
        fields = [(name, value) for name, value in ast.iter_fields(part) if value not in (None, [])]
        if isinstance(part, ast.JoinedStr):
            fields = [("values", [x for x in part.values if getattr(x, "value", None) != ""])]
        return f"{type(part).__name__}({','.join(f'{n}={_spelt(x)}' for n, x in sorted(fields))})"
    return f"[{','.join(map(_spelt, part))}]" if isinstance(part, list) else ascii(part)


class Folder:
    def __init__(self, path: str | os.PathLike[str], base: Settings, plant_seed: int) -> None:
        """Make the folder, or check that it holds a study of these settings."""
        self.path = Path(path)
        wanted = {"version": VERSION, "plant_seed": plant_seed, **asdict(base)}
        del wanted["seed"]
        manifest = self.path / "study.json"
        if not manifest.exists():
            if any(self.path.glob("runs/*.json")):
                raise InputError(
                    message(
                        "{path} is missing, so the settings of its runs are unknown.",
                        path=str(manifest),
                    )
                )
            _save(manifest, wanted, indent=1)
        with _damage_refused(manifest, message("Use a new folder.")):
            found = {"mixture": Settings.mixture, **json.loads(manifest.read_bytes())}
            changed = [name for name in wanted if found[name] != wanted[name]]
        if changed:
            raise InputError(
                message(
                    "{path} holds a study with {name} {found}, not {wanted}. Results of different "
                    "settings are not mixed: use a new folder.",
                    path=str(self.path),
                    name=name,
                    found=str(found[name]),
                    wanted=wanted[name],
                )
                for name in changed
            )

    def has_run(self, name: str) -> bool:
        return (self.path / "runs" / f"{name}.json").exists()

    def save_run(self, name: str, run: SavedRun) -> None:
        trial = run.trial
        record = {
            "experiment": run.experiment,
            "size": run.size,
            "algorithm": trial.algorithm,
            "code": run.code,
            "settings": asdict(trial.settings),
            "scores": trial.scores,
            "curve": [{key: point[key] for key in ("seconds", "share")} for point in trial.curve],
            "objectives": trial.objectives.tolist(),
        }
        _save(self.path / "runs" / f"{name}.json", record)

    def runs(self) -> Iterator[SavedRun]:
        for path in sorted(self.path.glob("runs/*.json")):
            with _damage_refused(path, message("Delete it, and that run is repeated.")):
                run = {"code": None, "curve": [], **json.loads(path.read_bytes())}
                settings, objectives = Settings(**run["settings"]), _points(run["objectives"])
                trial = Trial(run["algorithm"], settings, objectives, run["scores"], run["curve"])
                found = SavedRun(run["experiment"], run["size"], trial, run["code"])
            yield found

    def save_front(self, size: str, plant: Plant, objectives: Array) -> None:
        record = {"plant": plant.fingerprint, "objectives": objectives.tolist()}
        _save(self.path / "fronts" / f"{size}.json", record)

    def front(self, size: str, plant: Plant) -> Array | None:
        """The objectives against which every run on this plant is scored, once they are known."""
        if not (path := self.path / "fronts" / f"{size}.json").exists():
            return None
        with _damage_refused(path, message("Delete it, and it is solved again.")):
            saved = json.loads(path.read_bytes())
            fingerprint, objectives = saved["plant"], _points(saved["objectives"])
        if fingerprint != plant.fingerprint:
            raise InputError(
                message(
                    "{path} is of another plant than today's {size}. Use a new folder.",
                    path=str(path),
                    size=size,
                )
            )
        return objectives


def _points(rows: Any) -> Array:
    points = np.array(rows, dtype=float)
    if points.shape[1:] != (3,) or not np.isfinite(points).all():
        raise ValueError("not a list of objectives")
    return points


def _save(path: Path, record: dict[str, Any], indent: int | None = None) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    save_atomically(path, json.dumps(record, indent=indent).encode())


@contextmanager
def _damage_refused(path: Path, remedy: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError):
        raise InputError(paragraph(message("{path} is damaged.", path=str(path)), remedy)) from None
