"""What is asked of the geocoder, and what it answers."""

import re
from dataclasses import dataclass
from typing import Literal

LocatedBy = Literal["address", "street", "postcode", "town"]


@dataclass(frozen=True, kw_only=True)
class Address:
    """Cells as they were typed. `text` is for a column that holds everything."""

    street: str = ""
    number: str = ""
    district: str = ""
    town: str = ""
    state: str = ""
    postcode: str = ""
    ibge_code: str = ""
    text: str = ""

    def __bool__(self) -> bool:
        return any(cell.strip() for cell in vars(self).values())

    @property
    def line(self) -> str:
        """As on an envelope: `Rua da Aurora, 12, Boa Vista, Recife - PE, 50050-000`."""
        town = " - ".join(filter(None, (self.town.strip(), self.state.strip())))
        postcode = re.sub(r"^(\d{4})(\d{3})$", r"0\1-\2", self.postcode)  # a spreadsheet's CEP
        parts = (self.text, self.street, self.number, self.district, town, postcode)
        return ", ".join(" ".join(part.split()) for part in parts if part.strip())


@dataclass(frozen=True)
class Location:
    """Where an address is. Unless `located_by` is `address`, that is a guess."""

    lon: float
    lat: float
    located_by: LocatedBy
    label: str  # what was found, as the source spells it
    state: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Unlocated:
    """Why an address has no place, and what to do about it."""

    reason: str
    field: str  # of `Address`: the one at fault
    candidates: tuple[str, ...] = ()
