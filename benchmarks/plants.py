"""The reference plants."""

import json
from dataclasses import dataclass
from pathlib import Path

import moocore
import numpy as np

from glpea_core import Plant
from glpea_core.model.checks import Array

NAMES = ("m3i4", "example", "m7i12", "m17i12")


@dataclass(frozen=True)
class Reference:
    """A plant with the extent and hypervolume of its exact front."""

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

    def share(self, objectives: Array) -> float:
        scaled = (objectives - self.ideal) / (self.nadir - self.ideal)
        return float(moocore.hypervolume(scaled, ref=[1.1] * 3) / self.hypervolume)
