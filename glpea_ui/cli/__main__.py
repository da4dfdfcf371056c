"""`python -m glpea_ui.cli`, for where the `glpea` script is not on the path."""

from glpea_ui.cli import main

raise SystemExit(main())
