"""A file of orders, from its sheets and headings down to its parsed rows."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from geodata import limits
from geodata.errors import some_of, suggest
from geodata.files.cells import Column
from geodata.files.columns import Rows, read_rows, without_strays
from geodata.files.glossary import says
from geodata.files.headings import heading_key
from geodata.files.matching import Matcher
from geodata.files.places import PlaceFile
from geodata.files.tables import Layout, Sheet
from geodata.inputs import addresses
from geodata.inputs.clients import Orders
from geodata.inputs.orders import fields, windows
from geodata.inputs.orders.fields import PICKUP
from geodata.inputs.orders.invoice_files import holds_invoices
from geodata.inputs.orders.invoices import read_invoices
from geodata.inputs.orders.joining import Places
from geodata.inputs.orders.loads import Loads
from geodata.inputs.orders.measures import LOAD_HEADINGS, load_columns
from geodata.inputs.orders.options import OrderOptions
from geodata.inputs.orders.sheets import choose_orders, without_a_join
from geodata.language import tr


class OrderTable:
    """With `known` orders it is the morning's list, in which only the id is needed."""

    def __init__(self, path: Path, options: OrderOptions, known: Orders | None = None) -> None:
        self.options, self.known = options, known
        self.known_clients = {client.id: client for client in known.clients} if known else {}
        self.file = PlaceFile(path, options.layout)
        self.invoices = read_invoices(path) if holds_invoices(path) else None
        self.notes: list[str] = []
        self.warnings = list(self.invoices.warnings) if self.invoices else []
        sheets = self._sheets()
        if not sheets[1:] or not self._join_sheets(*sheets):
            self._match(without_a_join(sheets))
            self.places = [self._open_places(*each, sheets[0]) for each in options.places]
        self.rows = self._read()

    def not_known(self, id_: str, lacking: list[str]) -> str:
        """The fault of a new order on the morning's list that is not whole."""
        return tr(
            "{id!r} is not among the day's clients. {hint} A new client needs {fields}.",
            id=id_,
            hint=suggest(id_, self.known_clients),
            fields=", ".join(lacking),
        )

    def _sheets(self) -> list[Sheet]:
        if self.invoices:
            return [Sheet.of(self.invoices.table)]
        sheets = self.file.sheets(self._columns() | LOAD_HEADINGS, addresses.LOCATING)
        return choose_orders(sheets, self.file.path.name, bool(self.options.places))

    def _columns(self) -> dict[str, Column]:
        options, position = self.options, self.file.columns
        of_order = fields.order_columns(options.date)
        columns = {
            **position,
            "id": of_order["id"],
            **fields.site_columns(options.date),
            **of_order,
        }
        columns |= fields.pickup_columns(position, options.date) | load_columns(options)
        if self.known is None:
            return columns
        # The morning's list may have the day's headings, but need not.
        columns["id"] = replace(columns["id"], names=f"{fields.IDS} client cliente customer")
        for name in columns.keys() & self.known.columns.keys():
            names = f"{heading_key(self.known.columns[name])} {columns[name].names}"
            columns[name] = replace(columns[name], names=names)
        return columns

    def _match(self, sheet: Sheet) -> None:
        layout = self.file.layout
        if self.known is not None:
            keys = set(map(heading_key, sheet.headings))
            only, exclude = (
                {
                    heading: listed
                    for heading, listed in each.items()
                    if heading_key(heading) in keys
                }
                for each in (layout.only, layout.exclude)
            )
            layout = replace(layout, only=only, exclude=exclude)
        self.columns = columns = self._columns()
        self.matcher = matcher = Matcher(sheet.table(layout, limits.CLIENTS), layout, columns)
        matcher.match_names(columns)
        self.loads = Loads(matcher, columns, self.options)
        self.loads.match()
        matcher.match(columns)
        self.position = self.file.choose_position(matcher, needed=False)
        has_address = addresses.choose_address(matcher, bool(self.position))
        has_pickups = self.file.choose_position(matcher, needed=False, prefix=PICKUP)
        self._has_more = (
            addresses.choose_address(matcher, True, PICKUP) or has_pickups or has_address
        )
        self._has_place = bool(self.position or self._has_more)

    def _join_sheets(self, orders: Sheet, places: Sheet) -> bool:
        """A workbook with the loads in one sheet and the places in another needs no setting."""
        self._match(orders)
        layout = replace(self.options.layout, columns={}, only={}, exclude={})
        self.places = [Places(PlaceFile(self.file.path, layout), places, self.options)]
        return self.places[0].find_key(self.matcher, self.options.place_key)

    def _open_places(self, path: Path, layout: Layout, sheet: Sheet) -> Places:
        but = sheet.name if path == self.file.path else ""
        places = Places.open(path, layout, self.options, but)
        key = self.options.place_key
        if self.known is not None and key and not self.matcher.table.alike(key[0]):
            return places
        if (
            not places.find_key(self.matcher, key)
            and self.known is None
            and self.matcher.table.rows
        ):
            fault = tr(
                "{file}: no column has the values of a column of {places}, so the two cannot be "
                'joined. Say which columns match: place_key = {{ orders = "...", places = "..." }}',
                file=self.matcher.table.source,
                places=places.table.source,
            )
            (self.warnings if self._has_place else self.matcher.problems).append(fault)
        return places

    def _read(self) -> Rows:
        matcher = self.matcher
        self._match_id()
        if self.known is None:
            matcher.problems += self._lacking()
            self.loads.require()
        if self.known is None and not self.invoices:
            self.warnings += windows.match_unnamed(matcher, self.columns)
        self.notes += self.loads.notes
        self.warnings += self.loads.warnings
        found = matcher.result(self.columns)
        if found.keys() & {"id", *self.options.measures}:
            keys = [places.key.orders for places in self.places if places.key]
            remarks = {found.get("note"), found.get("phone")}
            matcher.table = without_strays(matcher.table, {*found.values(), *keys} - remarks)
        rows = read_rows(matcher.table, self._as_required(), self.file.layout, matcher=matcher)
        rows.also_used += [matcher.table.headings[p.key.orders] for p in self.places if p.key]
        return rows

    def _match_id(self) -> None:
        """Ids must differ, so a client's code gives way to an order's number, or to none."""
        matcher, index = self.matcher, self.matcher.found.get("id")
        if "id" in matcher.stated or (index is not None and matcher.is_unique(index)):
            return
        if index is not None and not says(matcher.table.headings[index], "client"):
            return
        for words in (fields.ORDER_NUMBER, fields.CLIENT_CODE):
            unique = list(filter(matcher.is_unique, matcher.worded(Column("", words=words))))
            if unique and matcher.suits(self.columns["id"], unique[0]):
                matcher.found["id"] = unique[0]
                return
        if index is None and self.known is not None:
            matcher.problems.append(matcher.lacking("id"))
        elif self.known is None and any(p.key and p.key.orders == index for p in self.places):
            del matcher.found["id"]

    def _lacking(self) -> Iterator[str]:
        matcher, found = self.matcher, self.matcher.found
        if not self._has_place and not self.places and not matcher.problems:
            yield tr(
                "{file}: has no column that says where its orders go. It needs lat and lon, an "
                'address, a town or a CEP, or a table of places: places = "clients.xlsx". Its '
                'columns are: {headings}. To name one in the settings: columns.lat = "..."',
                file=matcher.table.source,
                headings=some_of(map(repr, filter(None, matcher.table.headings)), 30),
            )
        for heading in self.options.keep:
            if not matcher.table.alike(heading) and not any(p.has(heading) for p in self.places):
                yield matcher.table.lacks(heading, "keep")
        if "sequence" in found and "vehicle" not in found:
            yield matcher.lacking("vehicle")

    def _as_required(self) -> dict[str, Column]:
        """A cell may be empty wherever something else can stand in for it."""
        columns = dict(self.columns)
        is_only_source = self.known is None and not self._has_more and not self.places
        for name in self.position:
            columns[name] = replace(
                columns[name], filled=is_only_source, may_fail=not is_only_source
            )
        if self.known is not None or self.invoices or self.loads.has_pickups:
            columns |= {
                name: replace(columns[name], filled=False) for name in self.options.measures
            }
        return columns
