"""What one file of Brazil's electronic invoicing says: an NF-e of layout 3 or 4, or its fate."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from geodata.files.values import Figure, format_amount
from geodata.files.xml import parse_xml

WEIGHT, VOLUMES = "weight (kg)", "volumes"

_NAMESPACE = b' xmlns="http://www.portalfiscal.inf.br/nfe"'
_ABROAD = "9999999"
_CANCELLED = ("101", "151", "155")
_AUTHORISED = ("", "100", "150")
_CANCELLATIONS = ("110111", "110112")
_REGISTERED = ("", "135", "136", "155")
_KILOGRAMS = {"KG": 1, "KGS": 1, "QUILO": 1, "TON": 1000, "T": 1000}
_FURTHER = (
    *("ide/serie", "ide/natOp", "ide/dhEmi", "det/prod/CFOP", "transp/modFrete"),
    *("total/ICMSTot/vNF", "infAdic/infCpl"),
)
_ADDRESS = {
    "street": "xLgr",
    "number": "nro",
    "complement": "xCpl",
    "district": "xBairro",
    "town": "xMun",
    "state": "UF",
    "postcode": "CEP",
    "ibge_code": "cMun",
}


@dataclass(frozen=True)
class Invoice:
    """`cells` are its row in a table of orders. `passed` says why it is no delivery, if so."""

    key: str
    number: str
    series: str
    issuer: str
    cells: dict[str, str]
    passed: str | None
    is_gross: bool  # whether its weight is the stated gross one


@dataclass
class Document:
    invoices: list[Invoice] = field(default_factory=list)
    cancelled: set[str] = field(default_factory=set)  # keys
    kind: str = "other"  # or nfe, event or cte


def read_document(raw: bytes, source: str) -> Document:
    """Namespaces are dropped, since some programs leave them out. The usual one goes quickest."""
    root = parse_xml(raw.replace(_NAMESPACE, b""), source)
    needed = ["infNFe/ide"] if root.tag == "NFe" else ["NFe/infNFe/ide", "protNFe/infProt"]
    is_plain = all(_find(root, path) is not None for path in needed)
    for element in () if is_plain else root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if next(root.iter("infCte"), None) is not None:
        return Document(kind="cte")
    states = {_text(each, "chNFe"): _text(each, "cStat") for each in root.iter("infProt")}
    invoices = [
        _invoice(each, states) for each in root.iter("infNFe") if each.find("ide") is not None
    ]
    events = [*root.iter("infEvento"), *root.iter("infCanc"), *root.iter("retConsSitNFe")]
    cancelled = {key for key, state in states.items() if state in _CANCELLED} | _cancelled_by(
        events
    )
    return Document(
        invoices, cancelled - {""}, "nfe" if invoices else "event" if events else "other"
    )


def _cancelled_by(events: list[Element]) -> set[str]:
    """A request counts unless the answer filed with it is a refusal."""
    asked, refused = set(), set()
    for event in events:
        key, state = _text(event, "chNFe"), _text(event, "cStat")
        is_cancellation = _text(event, "tpEvento") in _CANCELLATIONS or event.tag == "infCanc"
        if state in _CANCELLED or (is_cancellation and state in _REGISTERED):
            asked.add(key)
        elif (
            state
            and (is_cancellation or not _text(event, "tpEvento"))
            and event.tag != "retConsSitNFe"
        ):
            refused.add(key)
    return asked - refused


def _invoice(nfe: Element, states: dict[str, str]) -> Invoice:
    key = nfe.get("Id", "").removeprefix("NFe")
    place = next((p for p in map(nfe.find, ("entrega", "dest/enderDest")) if p is not None), None)
    gross = _sum(_text(volume, "pesoB") for volume in nfe.iterfind("transp/vol"))
    cells = {
        "invoice": _text(nfe, "ide/nNF"),
        "name": _text(nfe, "dest/xNome"),
        "client CNPJ": _text(nfe, "dest/CNPJ") or _text(nfe, "dest/CPF"),
        **{heading: _text(place, tag) for heading, tag in _ADDRESS.items()},
        "phone": _text(place, "fone") or _text(nfe, "dest/enderDest/fone"),
        "note": _text(nfe, "entrega/xNome"),
        WEIGHT: _figure(_weight(nfe)),
        VOLUMES: _figure(_sum(_text(volume, "qVol") for volume in nfe.iterfind("transp/vol"))),
        **{path.rpartition("/")[2]: _text(nfe, path) for path in _FURTHER},
        "chNFe": key,
    }
    state = states.get(key, next(iter(states.values())) if len(states) == 1 else "")
    issuer = _text(nfe, "emit/CNPJ") or _text(nfe, "emit/CPF")
    passed = _why_passed(nfe, place, state)
    return Invoice(key, cells["invoice"], cells["serie"], issuer, cells, passed, bool(gross))


def _why_passed(nfe: Element, place: Element | None, state: str) -> str | None:
    is_abroad = _text(place, "cMun") == _ABROAD or _text(place, "UF") == "EX"
    reasons = {
        "cancelled": state in _CANCELLED or state == "135",
        "denied": state not in _AUTHORISED,
        "abroad": is_abroad,
        "incoming": _text(nfe, "ide/tpNF") == "0",
        "no goods": _text(nfe, "ide/finNFe") in ("2", "3", "5", "6"),
        "counter": _text(nfe, "ide/mod") == "65" and place is None,
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


def _weight(nfe: Element) -> float:
    """Gross; or else net, of the volumes or of goods that are all sold by weight."""
    volumes = nfe.findall("transp/vol")
    stated = sum(_sum([_text(v, "pesoB")]) or _sum([_text(v, "pesoL")]) for v in volumes)
    goods = [(_KILOGRAMS.get(_text(p, "uCom").upper()), p) for p in nfe.iterfind("det/prod")]
    if stated or not all(size for size, _ in goods):
        return stated
    return sum((size or 0) * _sum([_text(product, "qCom")]) for size, product in goods)


def _sum(texts: Iterable[str]) -> float:
    total = 0.0
    for text in texts:
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            continue
        total += number if math.isfinite(number) and number > 0 else 0
    return total


def _figure(amount: float) -> str:
    return Figure(format_amount(amount)) if amount else ""


def _find(element: Element | None, path: str) -> Element | None:
    for tag in path.split("/"):  # far quicker than a search for the whole path
        element = None if element is None else element.find(tag)
    return element


def _text(element: Element | None, path: str) -> str:
    found = _find(element, path)
    return "" if found is None else " ".join((found.text or "").split())
