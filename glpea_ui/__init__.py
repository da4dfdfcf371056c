"""What the pages share, and the `glpea` command."""
