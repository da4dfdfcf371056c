"""Synthetic histories."""

import numpy as np
import pandas as pd

SEASON = np.array([0.6, 0.3, 0, -0.2, 0.1, 0.5, -0.3, -0.1, 0, -0.8, -0.4, 0.3])


def factors(months=60, furnaces=3, noise=0.2, seed=0):
    level = 12 + np.resize(SEASON, months)[:, None] + 0.3 * np.arange(furnaces)
    return level + np.random.default_rng(seed).normal(0, noise, level.shape)


def history(values, names=None):
    months = pd.date_range("2022-01", periods=len(values), freq="MS", name="month")
    names = pd.Index(names or [f"#{j + 1}" for j in range(values.shape[1])], name="furnace")
    rows = pd.DataFrame(values, months, names).stack().rename("factor").reset_index()
    return rows.assign(production=500.0, co2=500 * rows["factor"])
