"""Plants that a worker makes, since that takes a solve. Each is given as a draft."""

from glpea_core.model.generator import generate_plant
from glpea_core.model.new_plant import new_plant
from glpea_ui.shared.draft import Draft


def new_draft(
    capacity: tuple[float, ...],
    demand: tuple[float, ...],
    start: str,
    names: tuple[str, ...],
    currency: str,
) -> Draft:
    plant = new_plant(capacity, demand, start, names=names, currency=currency)
    return plant.to_dict() | {"allow_shortfall": False}  # So that the page offers the remedies.


def generated_draft(size: str) -> Draft:
    return generate_plant(size).to_dict()
