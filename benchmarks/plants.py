"""The reference plants."""

import json
from dataclasses import dataclass
from pathlib import Path

import moocore
import numpy as np

from glpea_core import Plant, generate_plant, optimize
from glpea_core.model.checks import Array

NAMES = ("m3i4", "example", "m7i12", "m17i12")
WITH_STOPS = ("smelter", "s7i12", "s17i12")


@dataclass(frozen=True)
class Reference:
    """A plant with the extent and hypervolume of its best front."""

    plant: Plant
    ideal: Array
    nadir: Array
    hypervolume: float

    @classmethod
    def load(cls, name: str) -> "Reference":
        path = Path(__file__).parent.parent / "tests" / "reference" / f"{name}.json"
        data = json.loads(path.read_text())
        extent = np.array(data["ideal"]), np.array(data["nadir"])
        return cls(Plant(**data["plant"]), *extent, data["hypervolume"])

    @classmethod
    def generate(cls, size: str, seed: int, plans: int = 1000) -> "Reference":
        """A generated plant, with the best front that the solver finds for it."""
        plant = generate_plant(size, seed)
        best = optimize(plant, "exact", population=plans).objectives
        extent = best.min(axis=0), best.max(axis=0)
        return cls(plant, *extent, cls(plant, *extent, 1).share(best))

    def share(self, objectives: Array) -> float:
        scaled = (objectives - self.ideal) / (self.nadir - self.ideal)
        return float(moocore.hypervolume(scaled, ref=[1.1] * 3) / self.hypervolume)
