"""Puts each part of an address in its own field, whichever cell it was typed in."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from geodata.geocoding import brazil, town_names
from geodata.geocoding.addresses import Address
from geodata.geocoding.spelling import fold, words
from geodata.geocoding.street_names import is_street

IsTown = Callable[[str], bool]

_MOST_LETTERS = 300
_MOST_TOWN_WORDS = 7
_BLANKS = {"", "-", "--", "?", "0", "n/a", "n/d", "nan", "null", "none", "#n/d", "#n/a"}
_CEP = re.compile(
    r"(?i)\bcep\W{0,3}(\d{2}\.?\d{3}[-. ]?\d{3}|\d{7})\b"
    r"|(?<![\d.])(\d{2}\.?\d{3} ?- ?\d{3}|\d{8})\b"
)
_SEPARATOR = re.compile(r"[,;/\\|()\u2013\u2014]|\s-|-\s")
_NO_NUMBER = re.compile(r"(?i)\b(s\s?[/.]\s?n[º°o]?|sn[º°]?|sem n[uú]mero)(?![^\W_])\.?")
_NUMBER_SIGN = r"(?:#|(?:n|no|nr|nro|num|n[uú]mero)\W{0,2}[º°]?\.?\s*)"
_NUMBER = re.compile(rf"(?i){_NUMBER_SIGN}?([0-9][0-9.]*)(.*)")
_LABEL = re.compile(r"(?i)\b(bairro|cidade|munic[ií]pio|estado|uf|endere[cç]o|end)\s*:\s*")
_LEADS_A_NAME = re.compile(  # the town Olímpia is not meant by `Vila Olímpia`
    r"\b(vila|vl|jardim|jd|parque|pq|chacara|conjunto|residencial|senhora|sra|d[aeo]s?)\.?$"
)
_COMPLEMENT = re.compile(
    r"(?i)\b(ap|apt|apto|apartamento|sala|sl|loja|lj|bloco|bl|casa|galp[aã]o|box|andar|conj|cj"
    r"|lote|lt|quadra|qd|km)\b\.?\s*(\d|\w\b)|\b(fundos|t[eé]rreo|esq\.|esquina com)(\W|$)"
)


def parse(address: Address, is_local_town: IsTown | None = None) -> Address:
    """The address with no `text`. `is_local_town` knows towns beyond Brazil's."""
    address = Address(**{name: _tidy(cell) for name, cell in vars(address).items()})
    if address.text:
        address = _take_apart(replace(address, text=""), address.text, is_local_town)
    elif address.street and not (address.town and _is_plain_street(address)):
        address = _take_apart(replace(address, street=""), address.street, is_local_town)
    elif address.street:
        segments = _segments(_CEP.sub(",", address.street))
        if (own := _house_number(address.number)) and own not in words(address.street):
            segments.insert(1, own)  # so the 2 of `Rua Projetada 2` is no house
        street, number, district = _street_parts(segments)
        found = Address(number=number, district=district, postcode=_postcode_in(address.street))
        address = _filled(replace(address, street=street), found)
    return replace(_split_town(address), number=_house_number(address.number))


def postcode_of(text: str) -> int | None:
    """Takes `55.012-290`, and `1310100.0`, which is what a spreadsheet makes of `01310-100`."""
    digits = re.sub(r"(?i)^cep|[\s.:'-]", "", re.sub(r"[.,]0{1,2}$", "", text))
    is_postcode = re.fullmatch(r"[0-9]{7,8}", digits) and len(set(digits)) > 1
    return int(digits) if is_postcode else None


def town_by_code(text: str) -> brazil.Town | None:
    """By IBGE's seven digits, or the six that leave out the check digit."""
    digits = re.sub(r"[\s.-]", "", re.sub(r"[.,]0{1,2}$", "", text))
    if not re.fullmatch(r"[0-9]{6,7}", digits):
        return None
    codes = [int(digits)] if len(digits) == 7 else range(10 * int(digits), 10 * int(digits) + 10)
    return next(filter(None, map(brazil.towns_by_code().get, codes)), None)


def _is_plain_street(address: Address) -> bool:
    """Unless the cell repeats the town after the street."""
    town = town_names.name_key(_split_town(address).town)
    return not (town and town in map(town_names.name_key, _segments(address.street)[1:]))


def _tidy(cell: str) -> str:
    if not cell:
        return cell
    text = " ".join(cell[:_MOST_LETTERS].replace("\n", ", ").split())
    return "" if text.lower() in _BLANKS else text


def _filled(address: Address, found: Address) -> Address:
    """What has a column of its own overrules what is found in another."""
    return Address(**{name: cell or vars(found)[name] for name, cell in vars(address).items()})


def _postcode_in(text: str) -> str:
    return found[1] or found[2] if (found := _CEP.search(text)) else ""


def _segments(text: str) -> list[str]:
    text = _LABEL.sub(",", _NO_NUMBER.sub(", 0,", text))
    parts = [part.strip(" .-:") for part in _SEPARATOR.split(text)]
    parts = list(filter(None, parts))
    return parts[:-1] if parts[1:] and fold(parts[-1]) in ("brasil", "brazil", "br") else parts


def _take_apart(address: Address, text: str, is_local_town: IsTown | None) -> Address:
    """Everything in one text. It is read from its end, where the state and the town are."""
    if town_by_code(text) and len(text) > 6:
        return _filled(address, Address(ibge_code=text))
    if postcode_of(text):
        return _filled(address, Address(postcode=text))
    segments = _segments(_CEP.sub(",", text))
    state = brazil.state_of(address.state) or ""
    rest, town, state = _town_at_end(segments, state, is_local_town)
    is_stated = town_names.name_key(town) in town_names.name_key(address.town)
    if segments == [town] and (address.number or address.town) and not is_stated:
        rest, town = segments, ""  # a street that is named after a town
    street, number, district = _street_parts(rest)
    posted = brazil.at_postcode(postcode_of(address.postcode or _postcode_in(text)) or 0)
    if street and posted and not (district or state or _is_in(town, posted)):
        district, town = town, ""
    found = Address(street=street, number=number, district=district, town=town, state=state)
    return _filled(address, replace(found, postcode=_postcode_in(text)))


def _is_in(name: str, place: town_names.Place) -> bool:
    return town_names.town_of(place) in map(town_names.town_of, town_names.match(name).places)


def _town_at_end(
    segments: list[str], stated: str, is_local_town: IsTown | None
) -> tuple[list[str], str, str]:
    """The segments before the town, the town, and the state."""
    if is_local_town and (local := _local_town(segments, stated, is_local_town)):
        return local
    readings = list(_without_state(segments, stated))
    for fits in (_is_spelt, _is_like):
        for parts, state in readings:
            for rest, name in _endings(parts, bool(state)):
                is_whole = rest == parts[:-1]
                if fits(name, state) and (is_whole or fits is _is_spelt or rest[-1][-1].isdigit()):
                    return rest, name, state
    parts, state = readings[0] if readings else ([], stated)
    could_be_town = parts and not is_street(parts[-1]) and not re.search(r"\d", parts[-1])
    if could_be_town and (state or len(parts) == 1):
        return parts[:-1], parts[-1], state
    return parts, "", state


def _local_town(
    segments: list[str], stated: str, is_local_town: IsTown
) -> tuple[list[str], str, str] | None:
    """A postcode may come before it, and a state or a country after."""
    names = [re.sub(r"^(\w{1,2}-)?\d{4,5} ", "", segment) for segment in segments]
    if names[1:] and is_local_town(names[-1]):
        return segments[:-1], names[-1], stated
    if names[2:] and is_local_town(names[-2]) and not _is_spelt(names[-1], ""):
        return segments[:-2], names[-2], brazil.state_of(names[-1]) or stated
    return None


def _is_spelt(name: str, state: str) -> bool:
    return bool(town_names.spelt(name, state))


def _is_like(name: str, state: str) -> bool:
    return bool(state and town_names.match(name, state).places)


def _without_state(segments: list[str], stated: str) -> Iterator[tuple[list[str], str]]:
    """Each way to read the end as a state, and then the way in which it is none."""
    if not segments:
        return
    *before, last = segments
    pieces = re.split(r"(?<=[ _-])", last)
    for start in range(max(len(pieces) - 4, 0), len(pieces)):
        head, ending = "".join(pieces[:start]).strip(" _-"), "".join(pieces[start:])
        state = None if ending.isdigit() else brazil.state_of(ending)
        is_plain = len(ending) == 2 or not head
        if state and (head or before) and (is_plain or _is_spelt(head, state)):
            yield [*before, head] if head else before, state
    if len(segments) == 2 and len(segments[0]) == 2 and (state := brazil.state_of(segments[0])):
        yield segments[1:], state
    yield segments, stated


def _endings(segments: list[str], has_state: bool) -> Iterator[tuple[list[str], str]]:
    """The last segment, and then fewer and fewer of its last words, each with what is left."""
    *before, last = segments
    pieces = re.split(r"(?<=[ -])", last)
    for start in range(max(len(pieces) - _MOST_TOWN_WORDS, 0), len(pieces)):
        head, name = "".join(pieces[:start]).strip(" -"), "".join(pieces[start:])
        is_named = is_street(head) and len(words(head)) > 1
        follows_street = re.search(r"\d", head) or (has_state and (before or is_named))
        is_cut_off = follows_street and not _LEADS_A_NAME.search(fold(head))
        if not re.search(r"\d", name) and (not head or is_cut_off):
            yield [*before, head] if head else before, name


def _split_town(address: Address) -> Address:
    """A town's cell may also hold its state, its code or its CEP."""
    town = address.town
    if not town or (not re.search(r"[\d,;/|()_\u2013\u2014-]", town) and town_names.spelt(town)):
        return address
    found = Address(postcode=_postcode_in(town))
    town = _CEP.sub(",", town)
    if code := re.search(r"\b\d{6,7}\b(\.0\b)?", town):
        field = "postcode" if postcode_of(code[0]) and not town_by_code(code[0]) else "ibge_code"
        found, town = replace(found, **{field: code[0]}), town.replace(code[0], ",")
    segments = _segments(town)
    parts, state = next(_without_state(segments, ""), (segments, ""))
    if state and not town_names.match(parts[-1], state).places and town_names.spelt(town):
        parts, state = segments, ""
    known = state or brazil.state_of(address.state) or ""
    name = next((part for part in parts[::-1] if town_names.spelt(part, known)), " ".join(parts))
    if town_names.spelt(" ".join(parts), known):
        name = " ".join(parts)
    others = [part for part in parts if part not in name]
    found = replace(found, town=name, state=state, district=others[0] if others else "")
    return _filled(replace(address, town=""), found)


def _street_parts(segments: list[str]) -> tuple[str, str, str]:
    """The street, the number and the district. What follows the number, such as a flat, goes."""
    first = next((i for i, part in enumerate(segments) if is_street(part)), 0)
    if not segments[first:]:
        return "", "", ""
    street, *rest = segments[first:]
    if street.isdigit() and rest:
        street, rest[0] = rest[0], street
    if (complement := _COMPLEMENT.search(street)) and len(words(street[: complement.start()])) > 1:
        street = street[: complement.start()].strip(" -")
    if not (rest and _NUMBER.fullmatch(rest[0])):
        street, tail = _split_number(street)
        rest = [tail, *rest] if tail else rest
    number = rest.pop(0) if rest and _NUMBER.fullmatch(rest[0]) else ""
    names = [re.sub(r"^\D{0,7}\d[\d.]*\w?\b", "", number).strip(), *rest]
    districts = [name for name in names if len(name) > 2 and not _COMPLEMENT.search(name)]
    if not (number or districts or is_street(street)) and town_names.districts_named(street):
        return "", "", street
    return street, number, districts[-1] if districts else ""


def _split_number(street: str) -> tuple[str, str]:
    """`Rua 7 de Setembro 120 Centro` is cut before 120, and `Rua 7` is not cut."""
    starts = [*re.finditer(rf"(?i)\s{_NUMBER_SIGN}\d", street), *re.finditer(r"\s\d", street)]
    for found in starts:
        name, tail = street[: found.start()], street[found.start() :].strip()
        is_date = re.match(r"(?i)\d+[º°o]? de ", tail)
        is_bare_kind = is_street(name) and len(words(name)) == 1
        is_highway = re.search(r"(?i)\b(br|[a-z]{2}(?<=\brod\. ..))$", name)
        if not (is_date or is_bare_kind or is_highway):
            return name, tail
    return street, ""


def _house_number(text: str) -> str:
    """`120` of `nº 120, fundos`, and `12a` of `12 A`. None of `s/n` or `0`."""
    if not (found := _NUMBER.fullmatch(re.sub(r"[.,]0$", "", text))):
        return ""
    letter = re.fullmatch(r"[ -]?([a-zA-Z])(\W.*)?", found[2])
    digits = found[1].replace(".", "").lstrip("0")[:7]
    return digits + letter[1].lower() if digits and letter else digits
