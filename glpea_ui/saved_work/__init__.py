"""Undo, the private link and the work file: what stands beside a page's title."""
