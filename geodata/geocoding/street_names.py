"""Which streets of a map a typed name may stand for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from geodata.geocoding.spelling import SMALL_WORDS, Typos, abbreviates, sound, words


def _by_spelling(text: str) -> dict[str, str]:
    """From groups of a word and its abbreviations."""
    return {short: group.split()[0] for group in text.split(",") for short in group.split()}


_KINDS = _by_spelling(
    """rua r ru, avenida av ave avda avn, travessa tv trav tr trv, alameda al alam,
    praca pc pca pr prc, rodovia rod, estrada est estr, largo lg lgo, beco bc bco,
    viaduto vd viad vdt, ladeira ld lad, passagem psg pass, servidao serv, acesso ac, viela, via,
    caminho, calle"""
)
_TITLES = _by_spelling(
    """doutor dr doutora dra, professor prof professora profa, general gen gal, coronel cel,
    marechal mal, almirante alm, brigadeiro brig, major maj, capitao cap, tenente ten,
    sargento sgt sarg, comandante cmte cmt, presidente pres, governador gov, senador sen,
    deputado dep, vereador ver, prefeito pref, ministro min, embaixador emb, conselheiro cons,
    desembargador des desemb, engenheiro eng, comendador com comend, padre pe, monsenhor mons,
    frei, dom, dona, visconde visc, barao br, marques marq"""
)
_WORDS = _TITLES | _by_spelling("santa sta, santo sto, nossa nsa, senhora sra, junior jr")
_NUMBERS = {"primeiro": 1, "uma": 1, "duas": 2, "catorze": 14, "cem": 100} | {
    word: number
    for names, numbers in (
        ("um dois tres quatro cinco seis sete oito nove dez onze doze treze", range(1, 14)),
        ("quatorze quinze dezesseis dezessete dezoito dezenove", range(14, 20)),
        ("vinte trinta quarenta cinquenta sessenta setenta oitenta noventa", range(20, 100, 10)),
        ("cento duzentos trezentos quatrocentos quinhentos", range(100, 600, 100)),
        ("ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx", range(2, 21)),
        ("xxi xxii xxiii xxiv xxv", range(21, 26)),
    )
    for word, number in zip(names.split(), numbers, strict=True)
}


@dataclass(frozen=True)
class StreetName:
    kind: str  # such as `rua`, if the name starts with one
    words: tuple[str, ...]  # written out, with numbers in digits, and without the small words

    @cached_property
    def key(self) -> str:
        return _key(self.words)

    @cached_property
    def bare_words(self) -> tuple[str, ...]:
        """Without the titles, which people and maps leave out at will."""
        untitled = (i for i, word in enumerate(self.words) if word not in _TITLES)
        return self.words[next(untitled, 0) :]

    @property
    def titles(self) -> set[str]:
        return set(self.words[: -len(self.bare_words)])


def is_street(text: str) -> bool:
    """Whether it starts with a kind of street, such as `Rua` or `Av.`."""
    first = words(text)[:1]
    return bool(first) and first[0] in _KINDS


@lru_cache(maxsize=1 << 16)
def street_name(text: str) -> StreetName:
    """`R. Dr. 24 de Outubro` and `Rua Doutor Vinte e Quatro Outubro` come out the same."""
    parts = list(words(re.sub(r"(?i)str\b\.?", "strasse", re.sub(r"\b1o\b", "1", text))))
    kind = _KINDS.get(parts[0], "") if parts[1:] else ""
    parts = parts[bool(kind) :]
    while parts[1:] and _KINDS.get(parts[0]) == kind:  # a column of kinds, and `Rua X` beside it
        parts = parts[1:]
    parts = [word for word in parts if word not in SMALL_WORDS] or parts
    parts = [*(_WORDS.get(word, word) for word in parts[:-1]), *parts[-1:]]
    return StreetName(kind, tuple(_with_digits(parts)))


class StreetNames:
    """The names on a map."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_key: dict[str, list[str]] = defaultdict(list)
        self._by_bare_key: dict[str, list[str]] = defaultdict(list)
        self._by_word: dict[str, list[str]] = defaultdict(list)
        self._read = {name: street_name(name) for name in names}
        for name, read in self._read.items():
            self._by_key[read.key].append(name)
            self._by_bare_key[_key(read.bare_words)].append(name)
            for word in set(read.bare_words):
                self._by_word[sound(word)].append(name)

    def like(self, text: str) -> Iterator[tuple[list[str], bool]]:
        """Groups of names that fit ever more loosely, each with whether it is but a spelling."""
        typed = street_name(text)
        if not typed.words:
            return
        searches = (self._spelt, self._titled, self._shortened, self._mistyped, self._longer)
        for search in searches:
            found = [name for name in search(typed) if _titles_agree(typed, self._read[name])]
            same = [name for name in found if self._read[name].kind == typed.kind]
            yield same, search == self._spelt
            # `Rua A` is not `Travessa A`; but what the map calls an avenue, many call a street.
            if not typed.kind or search in (self._spelt, self._titled):
                others = [name for name in found if _may_be_confused(typed, self._read[name])]
                yield others, search == self._spelt and not typed.kind

    def _spelt(self, typed: StreetName) -> list[str]:
        return self._by_key.get(typed.key, [])

    def _titled(self, typed: StreetName) -> list[str]:
        return self._by_bare_key.get(_key(typed.bare_words), [])

    def _shortened(self, typed: StreetName) -> list[str]:
        sounds = list(map(sound, typed.words))
        sharing = [self._by_word[word] for word in sounds if word in self._by_word]
        return [
            name
            for name in dict.fromkeys(name for names in sharing for name in names)
            if len(known := self._read[name].words) == len(sounds)
            and _numbers(known) == _numbers(typed.words)
            and (abbreviates(typed.words, known) or abbreviates(sounds, list(map(sound, known))))
            and (len(typed.words[-1]) > 4 or typed.words[-1] == known[-1])
        ]

    def _mistyped(self, typed: StreetName) -> list[str]:
        """`Paula` is not a slip for `Paulo`, so the last letter must be right."""
        key = _key(typed.bare_words)
        near = [each for each in self._typos.near(key) if {each[-1], key[-1]} != {"a", "o"}]
        return [name for each in near if len(key) > 7 for name in self._by_bare_key[each]]

    def _longer(self, typed: StreetName) -> list[str]:
        """With a first or a middle name more than was typed."""
        sounds = list(map(sound, typed.bare_words))
        return [
            name
            for name in self._by_word.get(sounds[-1], [])
            if len(sounds) > 1 and _lacks_a_name(sounds, self._read[name].bare_words)
        ]

    @cached_property
    def _typos(self) -> Typos:
        return Typos(self._by_bare_key)


def _key(parts: Iterable[str]) -> str:
    return sound("".join(f" {word} " if word.isdigit() else word for word in parts))


def _numbers(parts: Iterable[str]) -> list[str]:
    return [word for word in parts if word.isdigit()]


def _with_digits(parts: list[str]) -> Iterator[str]:
    total = 0
    for word in parts:
        number = _NUMBERS.get(word, 0) if len(word) > 1 or parts[1:] else 0
        room = 100 if total % 100 == 0 else 10 if total % 10 == 0 and total % 100 > 10 else 0
        if total and not 0 < number < room:
            yield str(total)
            total = 0
        total += number
        if not number:
            yield word.lstrip("0") or word
    if total:
        yield str(total)


def _titles_agree(typed: StreetName, known: StreetName) -> bool:
    """Doctor Flores and General Flores are two men, unless one name has both titles."""
    return typed.titles <= known.titles or known.titles <= typed.titles


def _may_be_confused(typed: StreetName, known: StreetName) -> bool:
    kinds = {typed.kind, known.kind}
    is_a_name = len(typed.key) > 3 and not typed.key.strip().isdigit()
    is_through = kinds <= {"rua", "avenida", "alameda", "estrada", "rodovia", "via"}
    return len(kinds) == 2 and ("" in kinds or (is_a_name and is_through))


def _lacks_a_name(sounds: list[str], known: tuple[str, ...]) -> bool:
    others = iter(map(sound, known))
    return (
        len(sounds) < len(known) <= len(sounds) + 2
        and _numbers(sounds) == _numbers(known)
        and sounds[-1] == sound(known[-1])
        and all(word in others for word in sounds)
    )
