"""Each cell of a table as a record that keeps what its figure is. Nothing is summed here."""
