"""Which streets of a map a typed name may stand for."""

from geodata.geocoding.spelling import words

_KINDS = {
    short: spellings.split()[0]
    for spellings in (
        "rua r ru",
        "avenida av ave avda avn",
        "travessa tv trav tr trv",
        "alameda al alam",
        "praca pc pca pr prc",
        "rodovia rod",
        "estrada est estr",
        "largo lg lgo",
        "beco bc bco",
        "viaduto vd viad vdt",
        "ladeira ld lad",
        "passagem psg pass",
        "servidao serv",
        "acesso ac",
        "viela",
        "via",
        "calle",
    )
    for short in spellings.split()
}


def is_street(text: str) -> bool:
    """Whether it starts with a kind of street, such as `Rua` or `Av.`."""
    first = words(text)[:1]
    return bool(first) and first[0] in _KINDS
