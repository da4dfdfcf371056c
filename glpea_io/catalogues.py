"""Update the catalogues from the source: `python -m glpea_io.catalogues [new language]`."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from glpea_io.i18n import LOCALE

ROOT = Path(__file__).parents[1]
FOLDERS = "glpea_core", "glpea_io", "glpea_ui", "pages"
KEYWORDS: Any = {"tr": (1,), "message": (1,), "plural": (1, 2), "in_context": ((1, "c"), 2)}


def _calls(
    file: IO[bytes], *_: Any, **__: Any
) -> Iterator[tuple[int, str, tuple[Any, ...], list[str]]]:
    """Babel's own reader of Python misses a message among the parameters of another."""
    for node in ast.walk(ast.parse(file.read())):
        if isinstance(node, ast.Call) and (name := getattr(node.func, "id", "")) in KEYWORDS:
            texts = tuple(getattr(each, "value", None) for each in node.args[: len(KEYWORDS[name])])
            if not all(isinstance(text, str) for text in texts):
                raise ValueError(f"{file.name}, line {node.lineno}: a template must be a literal.")
            yield node.lineno, name, texts, []


METHODS: Any = [("**.py", _calls), ("**.html", "jinja2.ext:babel_extract")]


def extracted() -> Catalog:
    """Every message in the source."""
    catalogue = Catalog()
    for folder in FOLDERS:
        found = extract_from_dir(ROOT / folder, METHODS, keywords=KEYWORDS)
        for name, _line, text, _comments, context in found:
            place = Path(folder, name).as_posix()
            catalogue.add(text, locations=[(place, 0)], context=context)
    return catalogue


def read(code: str) -> Catalog:
    with (LOCALE / f"{code}.po").open("rb") as source:
        return read_po(source)


def write(code: str, catalogue: Catalog) -> None:
    for entry in catalogue:
        entry.flags.discard("python-format")  # Babel takes any % for one.
    with (LOCALE / f"{code}.po").open("wb") as target:
        write_po(
            target, catalogue, 0, sort_by_file=True, ignore_obsolete=True, include_lineno=False
        )


if __name__ == "__main__":
    catalogues = {code: Catalog(code, fuzzy=False) for code in sys.argv[1:]}
    catalogues |= {path.stem: read(path.stem) for path in LOCALE.glob("*.po")}
    for code, catalogue in catalogues.items():
        catalogue.update(extracted(), no_fuzzy_matching=True, update_creation_date=False)
        write(code, catalogue)
