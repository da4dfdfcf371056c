"""What the commands print and write."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from glpea_core.messages import message
from glpea_core.progress import on_progress
from glpea_io.i18n import tr, translate
from glpea_io.writers.sheets import save_atomically


def say(*lines: str | None) -> None:
    """A paragraph, of the lines that there are."""
    if any(lines):
        print(*map(translate, filter(None, lines)), sep="\n", end="\n\n", flush=True)


@contextmanager
def working(task: str) -> Iterator[None]:
    """In a terminal, a clock that runs while the solver does."""
    look: dict[str, Any] = {"bar_format": "{desc}: {elapsed}", "leave": False, "disable": None}
    with tqdm(desc=translate(task), delay=1, miniters=1, **look) as bar, on_progress(bar.update):
        yield


def save(path: Path, data: bytes) -> None:
    save_atomically(path, data)
    print(tr("Wrote {path}", path=str(path)))


def target_problems(
    targets: Iterable[Path | None], sources: Iterable[Path | None]
) -> Iterator[str]:
    """Found before any solve, so that nobody waits for a file that cannot be written."""
    inputs = {path.resolve() for path in sources if path}
    for target in filter(None, targets):
        if not target.parent.is_dir():
            yield message("There is no folder {folder}.", folder=str(target.parent))
        if target.resolve() in inputs:
            yield message(
                "Writing {path} would replace an input of this command. Use a new name.",
                path=str(target),
            )
