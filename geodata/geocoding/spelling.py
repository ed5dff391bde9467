"""Names as people type them: without accents, shortened, or spelt by ear."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

SMALL_WORDS = frozenset({"d", "da", "das", "de", "del", "do", "dos", "e"})

_MISREAD_UTF8 = re.compile("[ÃÂ][\x80-\xbf\u0152-\u2122]")
_ACCENT = re.compile("[\u0300-\u036f]")
_ORDINAL = re.compile("[ºª°]")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_SOUNDS = tuple(
    (re.compile(pattern), sound)
    for pattern, sound in (
        ("ph", "f"),
        ("[cs]h", "x"),
        ("(?<![ln])h", ""),
        ("y", "i"),
        ("w", "v"),
        ("z|s?c(?=[ei])", "s"),
        ("g(?=[ei])", "j"),
        ("qu(?=[ei])|k", "c"),
        ("m(?![aeiou])", "n"),
        (r"([a-z])\1", r"\1"),
    )
)


def fold(text: str) -> str:
    """In lower case and without accents, even if a program has turned `ã` into `Ã£`."""
    if text.isascii():
        return text.lower()
    if _MISREAD_UTF8.search(text):
        with suppress(UnicodeError):
            text = text.encode("cp1252").decode()
    return _ACCENT.sub("", unicodedata.normalize("NFKD", _ORDINAL.sub(" ", text.casefold())))


@lru_cache(maxsize=1 << 16)
def words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(fold(text)))


@lru_cache(maxsize=1 << 16)
def sound(word: str) -> str:
    """The same for `Luiz` and `Luís`, `Thomé` and `Tomé`, or `Moji` and `Mogi`."""
    for pattern, replacement in _SOUNDS:
        word = pattern.sub(replacement, word)
    return word


def sounds(many: Iterable[str]) -> list[str]:
    """The `sound` of each, which is many times as quick for all at once."""
    return sound.__wrapped__("".join(f"{each}\n" for each in many)).split("\n")[:-1]


def shortens(short: str, word: str) -> bool:
    """Whether it is the word's start, as `pres` is, or leaves out letters, as `sta` does."""
    if word.startswith(short):
        return True
    letters = iter(word)
    is_contraction = len(short) <= min(4, len(word) - 2) and short[-1] == word[-1]
    return is_contraction and short[0] == word[0] and all(letter in letters for letter in short)


def abbreviates(typed: Sequence[str], name: Sequence[str]) -> bool:
    """Whether each typed word stands for that word of the name, and one is written out."""
    return (
        len(typed) == len(name)
        and all(map(shortens, typed, name))
        and any(short == word and len(word) > 2 for short, word in zip(typed, name, strict=True))
    )


class Typos:
    """Finds the known keys that are one slip of the finger from a typed one."""

    SHORTEST = 6  # one slip turns a shorter name into too many others

    def __init__(self, keys: Iterable[str]) -> None:
        self._keys = defaultdict(list)
        for key in keys:
            for shorter in _less_a_letter(key):
                self._keys[shorter].append(key)

    def near(self, typed: str) -> list[str]:
        if not self.SHORTEST <= len(typed) <= 80:
            return []
        found = {key for shorter in _less_a_letter(typed) for key in self._keys.get(shorter, ())}
        return sorted(key for key in found if _is_one_slip(typed, key))


def _less_a_letter(key: str) -> Iterator[str]:
    yield key
    yield from (key[:i] + key[i + 1 :] for i in range(len(key)))


def _is_one_slip(one: str, other: str) -> bool:
    """A letter added, dropped or changed, or two swapped. Both are known to be nearly so."""
    if re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False
    if len(one) != len(other):
        return True
    differ = [i for i, pair in enumerate(zip(one, other, strict=True)) if pair[0] != pair[1]]
    if len(differ) == 2 and differ[1] == differ[0] + 1:
        return one[differ[0]] == other[differ[1]] and one[differ[1]] == other[differ[0]]
    return len(differ) == 1
