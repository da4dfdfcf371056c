"""From entries to one figure for each month and furnace. Only here are any summed or dropped."""
