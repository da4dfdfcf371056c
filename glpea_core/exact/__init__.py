"""Optimal plans: a convex QP without stops, and a MILP with them."""
