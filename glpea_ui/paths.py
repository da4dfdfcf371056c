"""Where the dashboard's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
SITE = PACKAGE / "site" if (PACKAGE / "site").is_dir() else PACKAGE.parent
"""The folder of app.py, pages and data: inside the package if installed, else the checkout."""
DATA = SITE / "data"
