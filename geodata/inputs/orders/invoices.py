"""A folder or zip of NF-e files, as a table of orders."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import ParseError

from geodata.errors import InputError, some_of
from geodata.files.tables import Table
from geodata.inputs.clients import Rejected
from geodata.inputs.orders.invoice_files import xml_files
from geodata.inputs.orders.nfe import WEIGHT, Document, Invoice, read_document
from geodata.language import mark, tr

MOST_NAMED = 30

_NOTES = {
    "duplicate": mark("{file}: these invoices are there more than once, and count once: {names}."),
    "cte": mark("{file}: a CT-e is a freight bill and not an invoice. Passed over: {names}."),
    "other": mark("{file}: these files are no NF-e, and are passed over: {names}."),
    "incoming": mark(
        "{file}: these invoices are of goods coming in, and are not planned: {names}."
    ),
    "no goods": mark("{file}: these invoices only adjust others, and are not planned: {names}."),
    "counter": mark("{file}: these invoices are of counter sales, and are not planned: {names}."),
    "net": mark("{file}: these invoices state no gross weight, so the net is taken: {names}."),
}
_WARNINGS = {
    "cancelled": mark("{file}: these invoices are cancelled, and are not planned: {names}."),
    "denied": mark("{file}: these invoices were not authorised, and are not planned: {names}."),
    "abroad": mark(
        "{file}: these invoices are exports or imports, with no delivery address in Brazil, and "
        "are not planned: {names}."
    ),
}


@dataclass
class Invoices:
    """`unread` are the files that are faulty."""

    table: Table
    warnings: list[str] = field(default_factory=list)
    unread: list[Rejected] = field(default_factory=list)


def read_invoices(path: Path) -> Invoices:
    documents, unread = _documents(path)
    named: defaultdict[str, list[str]] = defaultdict(list)  # for each kind of remark
    found = _distinct(documents, named)
    cancelled = {key for _, document in documents for key in document.cancelled}
    planned = []
    for name, each in found:
        passed = "cancelled" if each.key in cancelled else each.passed
        if remark := passed or ("net" if each.cells[WEIGHT] and not each.is_gross else None):
            named[remark].append(f"{each.number} ({name})")
        planned += [] if passed else [(name, each)]
    notes = _remarks(_NOTES, path, named)
    if not found:
        none = tr("{file}: holds no invoices. Put their XML files in it.", file=path.name)
        raise InputError(*[row.reason for row in unread] or [none], *notes)
    table = Table(path.name, ["id", *found[0][1].cells], _rows(planned), notes=tuple(notes))
    return Invoices(table, _remarks(_WARNINGS, path, named), unread)


def _remarks(messages: dict[str, str], path: Path, named: dict[str, list[str]]) -> list[str]:
    return [
        tr(message, file=path.name, names=some_of(named[kind], MOST_NAMED))
        for kind, message in messages.items()
        if kind in named
    ]


def _distinct(
    documents: list[tuple[str, Document]], named: defaultdict[str, list[str]]
) -> list[tuple[str, Invoice]]:
    """Of an invoice's copies, one that tells of its cancellation counts."""
    found: dict[tuple[str, ...], tuple[str, Invoice]] = {}
    for name, document in documents:
        named[document.kind].append(name)
        for each in document.invoices:
            identity = (each.key, each.issuer, each.series, each.number)
            if identity in found:
                named["duplicate"].append(f"{each.number} ({name})")
            if identity not in found or each.passed:
                found[identity] = name, each
    return list(found.values())


def _documents(path: Path) -> tuple[list[tuple[str, Document]], list[Rejected]]:
    documents, unread = [], []
    for name, content in xml_files(path):
        try:
            if isinstance(content, InputError):
                raise content
            documents.append((name, read_document(content, name)))
        except InputError as error:
            unread.append(Rejected(id=name, name=name, reason=str(error)))
        except ParseError as error:
            fault = tr("{file}: is not whole XML ({cause}). Save it again.", file=name, cause=error)
            unread.append(Rejected(id=name, name=name, reason=fault))
    return documents, unread


def _rows(invoices: list[tuple[str, Invoice]]) -> list[tuple[str, list[str]]]:
    """An order's id is its invoice's number, with as much more as tells it from the others."""
    spellings = [
        (i.number, f"{i.number}-{i.series}", f"{i.number}-{i.series}-{i.issuer}", i.key or name)
        for name, i in invoices
    ]
    uses = Counter(spelling for each in spellings for spelling in each)
    return [
        (name, [next((s for s in each if uses[s] == 1), each[-1]), *invoice.cells.values()])
        for (name, invoice), each in zip(invoices, spellings, strict=True)
    ]
