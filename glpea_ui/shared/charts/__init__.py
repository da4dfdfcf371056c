"""Plotly figures as plain dicts, which are quick enough to build for every frame."""
