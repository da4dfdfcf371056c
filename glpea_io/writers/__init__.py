"""Workbooks, CSV and reports that the planner writes."""
