"""The Choose plan page."""
