"""A file's bytes, and the text that they stand for."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from geodata import limits
from geodata.errors import InputError
from geodata.language import tr

SIDECARS = (".dbf", ".shx", ".prj", ".cpg")  # the other files of a Shapefile

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("cp1252", "cp850", "mac_roman")  # Excel's CSV for Windows, MS-DOS and Macintosh
_ACCENTED_WORD = re.compile(
    r"(?<![^\W\d_])(?:[A-ZÁÂÃÉÊÍÓÔÚÑ]?[a-záàâãçéêíóôõúüñ]+|[A-ZÁÀÂÃÇÉÊÍÓÔÕÚÜÑ]{2,})(?![^\W\d_])"
)
_FOREIGN = re.compile(r"[^\x00-\x7f\s]{5}|[a-zA-Z][³¹¿£¥¾¯±][a-z]")
_SAMPLE = 1 << 20


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Refuses what could be read for ever, and words the system's errors for the user."""
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError(
                tr("{file}: is a device or a pipe. Save its content to a file.", file=path)
            )
        yield
    except OSError as error:
        raise InputError(
            tr("{file}: {cause}. Check the path and the file.", file=path, cause=error.strerror)
        ) from error


def check_size(path: Path, most_mb: int) -> None:
    with reading(path):
        size = path.stat().st_size
    limits.check(path.name, size / 1e6, most_mb, "MB")


def read_bytes(path: Path, most_mb: int = limits.TABLE_MB) -> bytes:
    check_size(path, most_mb)
    with reading(path):
        return path.read_bytes()


def read_text(path: Path, encoding: str | None = None) -> str:
    return decode(read_bytes(path), path.name, encoding)


def decode(raw: bytes, source: str, encoding: str | None = None) -> str:
    """Unicode is known by its marks or its shape. `encoding` says what any other text is in."""
    try:
        text = raw.decode(_unicode_kind(raw))
    except UnicodeDecodeError as error:
        if error.encoding.startswith("utf-8") and _is_mostly_utf8(raw):
            line = raw.count(b"\n", 0, error.start) + 1
            raise InputError(
                tr(
                    "{file}, line {line}: has a character that is not UTF-8, unlike the rest. "
                    "Type it again, and save the file as UTF-8.",
                    file=source,
                    line=line,
                )
            ) from error
        text = raw.decode(encoding or _code_page(raw, source), errors="replace")
    if "\0" in text:
        raise InputError(
            tr("{file}: is not text that Divisa can read. Save it as UTF-8.", file=source)
        )
    return text.lstrip("\ufeff").rstrip("\x1a")


def _unicode_kind(raw: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None):
        return marked
    for name, high_bytes in (("utf-16-le", raw[1:200:2]), ("utf-16-be", raw[:200:2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return name
    return "utf-8"


def _is_mostly_utf8(raw: bytes) -> bool:
    """Read as Windows-1252 for one stray byte, such a file would lose all its accents."""
    odd = re.sub(r"[\x00-\x7f]+", "", raw.decode("utf-8", errors="replace"))
    return len(odd) >= 2 * odd.count("\N{REPLACEMENT CHARACTER}")


def _code_page(raw: bytes, source: str) -> str:
    """Windows-1252, unless another gives far more Portuguese or Spanish words."""
    sample = b"\n".join(re.findall(rb"[a-zA-Z]*+[\x80-\xff][a-zA-Z\x80-\xff]*", raw[:_SAMPLE]))
    texts = {page: sample.decode(page, errors="replace") for page in _WESTERN}

    def words(page: str) -> int:
        found = sum(bool(_ACCENTED_WORD.fullmatch(word)) for word in texts[page].split())
        return found * (2 if page == _WESTERN[0] else 1)

    page = max(_WESTERN, key=words)
    if b"\0" not in raw and (odd := _FOREIGN.search(texts[page])):
        raise InputError(
            tr(
                "{file}: is in an unknown code page, as {text!r} shows. Save it as UTF-8, or "
                'state its encoding, such as encoding = "cp1251".',
                file=source,
                text=odd[0],
            )
        )
    return page
