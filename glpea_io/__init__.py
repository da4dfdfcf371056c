"""Files, the store, and the words that pages, files and commands share."""
