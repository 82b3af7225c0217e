"""Bytes to text, and text to lines, however the file was saved."""

import codecs
import re
from collections.abc import Iterable

from grader.errors import InputError
from grader.language import tr
from grader.reading.patterns import regex

_SAMPLE = 4096
# Excel's "CSV" is in the first or the second of these, and its Macintosh and MS-DOS in the rest.
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_NOT_LATIN = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp950", "cp949"]
_SYMBOLS = "\xa0–—…’”»×·°¼½¾".encode("cp1252")
_SOFT_BREAK = regex("[\v\f\x1c-\x1e\x85\u2028\u2029]")


def decode(data: bytes) -> str:
    """The text of a file, with no byte-order mark and with `\\n` ending each line."""
    try:
        text = _decoded(data)
    except UnicodeDecodeError:
        raise InputError(tr("its encoding is damaged. Save it again as UTF-8 text.")) from None
    if "\0" in text:
        raise InputError(tr("this is not a text file. Save it as plain text."))
    if "\r" in text:
        text = re.sub(r"(?<!\r)\r++\n", "\n", text).replace("\r", "\n")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def numbered_lines(text: str) -> Iterable[tuple[int, str]]:
    """Lines, numbered as in an editor: a form feed starts a new line with the same number."""
    if not _SOFT_BREAK.search(text) or len(lines := re.split(r"\r\n?|\n", text.rstrip())) == 1:
        return enumerate(text.splitlines(), start=1)
    return ((n, part) for n, line in enumerate(lines, 1) for part in line.splitlines() or [""])


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    sample = data[:_SAMPLE]
    if sample.count(0) * 4 > len(sample):
        is_little = sample[1::2].count(0) > sample[::2].count(0)
        return data.decode("utf-16-le" if is_little else "utf-16-be")
    valid = data.decode("utf-8", "ignore")
    stray = len(data) - len(valid.encode())
    if not stray:
        return valid
    if stray > len(valid) - len(valid.encode("ascii", "ignore")):
        return data.decode(_code_page(data))
    # UTF-8 into which something was pasted from a Windows-1252 file.
    pasted = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(pasted)


def _code_page(data: bytes) -> str:
    """Windows-1252, unless the file has words that make no sense in it."""
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    letters = lines.translate(None, _SYMBOLS)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", letters)))
    if 2 * in_runs > len(re.findall(rb"[\x80-\xff]", letters)):  # the script is not Latin
        from charset_normalizer import from_bytes

        if best := from_bytes(data, cp_isolation=_NOT_LATIN).best():
            return best.encoding
    return min(_LATIN, key=lambda name: _oddities(lines.decode(name, "replace")))


def _oddities(text: str) -> int:
    """How many characters stand where no word has them: `Zo‘`, `RenŽe`, `Micha³`."""
    inside_words = re.findall(r"(?<=[A-Za-z][a-z])[^\0-\x7f]|(?<=[A-Z])[^\0-\x7f](?=[a-z])", text)
    usual = _SYMBOLS.decode("cp1252")
    return text.count("\ufffd") + sum(not (c.islower() or c in usual) for c in inside_words)
