"""CSV and its relatives, in the encodings and dialects that spreadsheets save."""

import codecs
import csv
import email
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_io.readers import limits
from glpea_io.readers.diagnostics import CellAddress, Report
from glpea_io.readers.formats.cells import Rows, Sheet, Value, padded
from glpea_io.readers.formats.markup import markup_sheets
from glpea_io.writers.sheets import unguarded

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_UNKNOWN = message(
    "The file is not a workbook or a text table. Save it from Excel as .xlsx or CSV UTF-8."
)


def text_sheets(data: bytes, report: Report) -> list[Sheet]:
    if re.match(rb"(\xef\xbb\xbf)?\s*MIME-Version:", data):  # A web page packed as a mail.
        parts = email.message_from_bytes(data[data.index(b"MIME") :]).walk()
        pages = (part for part in parts if part.get_content_type() == "text/html")
        data = b"".join(bytes(page.get_payload(decode=True)) for page in pages)
    text = _decode(data, report).lstrip("\ufeff").rstrip("\x1a\0")
    if re.match(r"\s*<[?!a-zA-Z]", text):
        return markup_sheets(text, report)
    if re.search(r"[\x00-\x08]", text) or re.match(r"\s*(%PDF|[\[{]\s*[{\"])", text):
        raise InputError(_UNKNOWN)
    if declared := re.match(r'"?sep=([,;|\t])"?(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max("\t;,|", key=lambda each: _evenness(text[:50_000], each))
    return [Sheet("", lambda: _rows(text, delimiter), delimiter=delimiter)]


def _decode(data: bytes, report: Report) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:1000].count(0) > len(data[:1000]) / 8:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        # 炉, the word for furnace, is in GBK the same two bytes as a macron in UTF-8.
        is_gbk = encoding == "utf-8" and data.replace("炉".encode("gbk"), b"").isascii()
        return data.decode("gbk" if is_gbk else encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(_UNKNOWN) from None
    declared = re.search(rb"<[^<>]*(?:charset|encoding)=[\"']?([\w-]+)", data[:2000])
    with suppress(LookupError, ValueError):
        if declared:
            return data.decode(declared[1].decode())
    encoding, name = ("gb18030", "GB18030") if _is_chinese(data) else ("cp1252", "Windows-1252")
    if encoding == "cp1252":
        _refuse_damaged_utf8(data)
    report.note(
        message(
            "The text was read as {code}. If names look wrong, save it as CSV UTF-8.", code=name
        )
    )
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(_UNKNOWN) from None


def _refuse_damaged_utf8(data: bytes) -> None:
    """Read as Windows-1252, UTF-8 with one stray byte would have all its accents garbled."""
    text = data.decode(errors="replace")
    if len(re.findall(r"[^\0-\x7f]", text)) > 2 * text.count("\ufffd"):
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            message("Row {row} has a damaged character. Type it again, and save as UTF-8.", row=row)
        )


def _is_chinese(data: bytes) -> bool:
    """GB18030, rather than Windows-1252? Much text is valid in both."""
    from charset_normalizer import from_bytes

    try:
        foreign = "".join(re.findall(r"[^\0-\x7f]", data.decode("gb18030")))
    except UnicodeDecodeError:
        return False
    # Accents come one or two at a time, within Latin words. Chinese never looks so throughout.
    accents = rb"(?<![\x80-\xff])([\x80-\xff]|(?<=[a-z])[\xc0-\xff]{2})(?![\x80-\xff])"
    if re.sub(accents, b"", data).isascii():
        return False
    # Everyday Chinese is in GB2312.
    if len(foreign.encode("gb2312", "ignore")) > len(foreign):
        return True
    words = b" ".join(
        dict.fromkeys(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", data[:50_000]))
    )
    best = from_bytes(words, cp_isolation=["cp1252", "gb18030"]).best()
    return best is not None and "cp1252" not in best.could_be_from_charset


def _evenness(sample: str, delimiter: str) -> int:
    """How many lines the delimiter cuts into the same number of cells."""
    lines = islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 200)
    return max(Counter(len(line) for line in lines if len(line) > 1).values(), default=0)


def _rows(text: str, delimiter: str) -> Rows:
    limits.check(text.count(delimiter), 2 * limits.CELLS, message("cells"))
    rows: Rows = []
    value = _Values().__getitem__
    lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for line in islice(lines, limits.ROWS + 1):
            rows.append(row := [*map(value, line)])
            while row and row[-1] is None:
                row.pop()
    except csv.Error:
        fault = message("Row {n} opens a quotation mark that is never closed.", n=len(rows) + 1)
        raise InputError(fault) from None
    limits.check_extent(CellAddress("", len(rows) - 1, max(map(len, rows), default=0) - 1))
    return padded(rows)


class _Values(dict[str, Value]):
    """Each distinct text is looked at once."""

    def __missing__(self, cell: str) -> Value:
        """Undo the two ways in which CSV files keep text as text: `'=A` and `="007"`."""
        text = cell.strip()
        is_formula = text[:2] == '="' and text[-1] == '"'
        self[cell] = (text[2:-1] if is_formula else unguarded(text)) or None
        return self[cell]
