"""What the text of one cell means: a number, a month, a unit, a header or a furnace."""
