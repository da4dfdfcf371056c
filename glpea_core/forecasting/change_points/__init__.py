"""Change points: months from which a furnace's factor keeps a new level. Pages call them steps."""
