"""Results that take a moment, kept by plant."""  # TEMPORARY: use `solved`.

from functools import lru_cache

import numpy as np
import streamlit as st

import glpea_core as core
from glpea_core import Front, Plan, Plant
from glpea_core.exact import choose, explain
from glpea_core.study.measures import Yardstick

EXACT_PLANS = 300

business_as_usual = lru_cache(16)(core.business_as_usual)
preset = lru_cache(32)(core.preset)
within_limits = lru_cache(32)(core.choose)
# A plan is known by its identity, so give these a plan that came from this module.
improve = lru_cache(32)(core.improve)
whole_tonnes = lru_cache(32)(core.whole_tonnes)
whole_optimum = lru_cache(32)(choose.whole_optimum)
next_tonne_cost = lru_cache(32)(explain.next_tonne_cost)
best_days_to_save = lru_cache(32)(explain.best_days_to_save)


@st.cache_resource(
    max_entries=12,
    hash_funcs={Plant: lambda plant: plant.fingerprint},
    show_spinner="Finding the plans that cannot be beaten…",
)
def exact_front(plant: Plant) -> Front:
    return core.optimize(plant, "exact", population=EXACT_PLANS)


@lru_cache(12)
def _yardstick(front: Front) -> Yardstick:
    return Yardstick.of(front.plant, front.objectives)


def yardstick(plant: Plant) -> Yardstick:
    return _yardstick(exact_front(plant))


@lru_cache(32)
def _plan(plant: Plant, tonnes: bytes) -> Plan:
    return Plan(plant, np.frombuffer(tonnes).reshape(plant.shape))


def plan(plant: Plant, tonnes: object) -> Plan:
    return _plan(plant, np.array(tonnes, dtype=float).tobytes())
