"""Each cell of a table as an entry that keeps what its figure is. Nothing is summed here."""
