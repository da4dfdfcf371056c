"""Optimal plans. The model is convex, so one call to a solver gives a plan that none can beat."""
