"""Which towns a typed name may stand for."""

from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import product
from typing import Literal

from geodata.geocoding import brazil
from geodata.geocoding.brazil import District, Town
from geodata.geocoding.spelling import SMALL_WORDS, Typos, abbreviates, sound, sounds, words

Place = Town | District

_NICKNAMES = {
    "bh": 3106200,
    "bhte": 3106200,
    "bsb": 5300108,
    "floripa": 4205407,
    "poa": 4314902,
    "rio": 3304557,
    "rj": 3304557,
    "sbc": 3548708,
    "sjc": 3549904,
    "sp": 3550308,
}
_CONTRACTIONS = {"ns": "nossa senhora", "nsa": "nossa", "nsra": "nossa senhora", "sj": "sao j"}
_CUT_AT_LETTERS = 12  # some programs keep only the start of a name


@dataclass(frozen=True)
class Match:
    """Places that fit a name equally well: as it is spelt, as shortened, or but for a slip."""

    places: tuple[Place, ...] = ()
    fit: Literal["spelt", "shortened", "mistyped"] = "spelt"


def town_of(place: Place) -> Town:
    return place.town if isinstance(place, District) else place


@lru_cache(maxsize=1 << 15)
def name_key(name: str) -> str:
    """The same for all the usual spellings of a name."""
    return sound("".join(_name_words(name)))


@lru_cache(maxsize=1 << 15)
def spelt(name: str, state: str = "") -> tuple[Place, ...]:
    """Those that bear the name, whatever its accents and small words."""
    places = _in_state(_by_key().get(name_key(name), []), state)
    letters = "".join(words(name))
    exact = [place for place in places if "".join(words(place.name)) == letters]
    return tuple(exact if exact and state else places)


@lru_cache(maxsize=1 << 15)
def match(name: str, state: str = "") -> Match:
    """The closest fit. Districts count only where no town fits, bar those of Brasília."""
    if not (typed := _name_words(name)):
        return Match()
    if places := spelt(name, state):
        return Match(places)
    nicknamed = [brazil.towns_by_code()[_NICKNAMES[typed[0]]]] if typed[0] in _NICKNAMES else []
    if places := _in_state(nicknamed * (len(typed) == 1), state) or _shortened(typed, state):
        return Match(places, "shortened")
    if places := _in_state(districts_named(name), state):
        return Match(places, "shortened")
    near = [place for key in _typos().near(name_key(name)) for place in _by_key()[key]]
    return Match(_in_state(near, state), "mistyped")


@lru_cache(maxsize=1 << 15)
def alike(name: str, state: str) -> tuple[Place, ...]:
    """Towns to offer for a name that fits none."""
    key = name_key(name)
    towns = _by_start_or_end().get((key[:4], state), {}) | _by_start_or_end().get(
        (key[-5:], state), {}
    )
    return tuple(towns[each] for each in get_close_matches(key, towns, n=3, cutoff=0.75))


def districts_named(name: str) -> list[Place]:
    return _districts_by_key().get(name_key(name), [])


def _name_words(name: str) -> list[str]:
    kept = [_CONTRACTIONS.get(word, word) for word in words(name) if word not in SMALL_WORDS]
    return " ".join(kept).split()


def _in_state(places: "list[Place] | list[Town]", state: str) -> tuple[Place, ...]:
    return tuple(dict.fromkeys(p for p in places if not state or town_of(p).state == state))


def _shortened(typed: list[str], state: str) -> tuple[Place, ...]:
    """`S J Rio Preto`; or else the first words of a name, as `Jaboatão` is."""
    heard, size = list(map(sound, typed)), len(typed)
    is_cut = len("".join(typed)) >= _CUT_AT_LETTERS
    whole, starts = [], []
    for town, name, name_heard in (
        entry for word in heard for entry in _by_word().get((word, typed[0][0]), ())
    ):
        if abbreviates(typed, name[:size]) or abbreviates(heard, name_heard[:size]):
            if size == len(name):
                whole.append(town)
            elif is_cut or heard[-1] == name_heard[size - 1]:
                starts.append(town)
    return _in_state(whole, state) or _in_state(starts, state)


@cache
def _by_key() -> dict[str, list[Place]]:
    """People give a part of the Federal District as their town, as nowhere else they do."""
    named: list[tuple[str, Place]] = [
        (name, town) for town in brazil.towns() for name in (town.name, *town.other_names)
    ]
    named += [(part.name, part) for part in brazil.districts() if part.town.state == "DF"]
    keys = sounds("".join(_name_words(name)) for name, _ in named)
    places = defaultdict(list)
    for key, (_, place) in zip(keys, named, strict=True):
        places[key].append(place)
    return dict(places)


@cache
def _districts_by_key() -> dict[str, list[Place]]:
    places: dict[str, list[Place]] = defaultdict(list)
    for district in brazil.districts():
        places[name_key(district.name)].append(district)
    return dict(places)


@cache
def _by_word() -> dict[tuple[str, str], list[tuple[Town, list[str], list[str]]]]:
    """By the sound of any word, and the name's first letter: a town, its words and their sounds."""
    towns = defaultdict(list)
    for town in brazil.towns():
        name = _name_words(town.name)
        for word in (heard := list(map(sound, name))):
            towns[word, name[0][0]].append((town, name, heard))
    return dict(towns)


@cache
def _by_start_or_end() -> dict[tuple[str, str], dict[str, Place]]:
    """Keys by their first four or last five letters, and by their state or none."""
    places: dict[tuple[str, str], dict[str, Place]] = defaultdict(dict)
    for key, namesakes in _by_key().items():
        for place, part in product(namesakes[::-1], (key[:4], key[-5:])):
            places[part, town_of(place).state][key] = places[part, ""][key] = place
    return dict(places)


@cache
def _typos() -> Typos:
    return Typos(_by_key())
