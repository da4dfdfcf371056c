"""From sheets to tables, to a mapping of columns, to records, to months by furnaces."""
