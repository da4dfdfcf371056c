"""A study on disk: its folder, its summary, and the runner that fills them."""
