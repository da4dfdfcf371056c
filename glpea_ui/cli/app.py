"""`glpea app`: start the dashboard from any folder."""

import argparse
import os

from glpea_ui.paths import SITE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, help="default: the first free one from 8501")
    add("--host", help="listen on this address, and not only on localhost; there is no login")
    add("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> None:
    from streamlit.web.cli import main

    if arguments.lang:
        os.environ["GLPEA_LANG"] = arguments.lang
    options = {
        "server.port": arguments.port,
        "server.address": arguments.host,
        "server.headless": arguments.no_browser or None,
    }
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    main(["run", str(SITE / "app.py"), *flags], prog_name="streamlit")
