"""A Nominatim or Photon server that the user names. Each question is asked once, for good."""

import json
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from urllib.parse import urlsplit

from filelock import FileLock

from geodata.errors import InputError
from geodata.geocoding.addresses import Address, LocatedBy, Location
from geodata.language import tr

_FORMAT = 1
_PUBLIC_HOST = "nominatim.openstreetmap.org"
_PUBLIC_PER_MINUTE = 4  # what its policy allows a program that is run every day
_TRIES = 3
_LONGEST_WAIT_S = 120
_MOST_BYTES = 2_000_000
_NOMINATIM_STREET_RANK = 26
_NOMINATIM_TOWN_RANK = 12


@dataclass(frozen=True, kw_only=True)
class Server:
    url: str
    kind: Literal["nominatim", "photon"] = "nominatim"
    email: str = ""
    requests_per_minute: float = 60
    timeout_s: float = 30

    @property
    def host(self) -> str:
        return urlsplit(self.url).hostname or ""

    @property
    def pause_s(self) -> float:
        is_public = self.host.rstrip(".") == _PUBLIC_HOST
        return 60 / min(self.requests_per_minute, _PUBLIC_PER_MINUTE if is_public else float("inf"))


class Client:
    """Asks one question at a time, in turn with other runs that share its folder."""

    def __init__(self, server: Server, folder: Path | None) -> None:
        self._server = server
        self._file = folder / "answers.jsonl" if folder else None
        self._answers: dict[str, list[Location]] = {}
        self._read_to = 0
        self._asked_at = 0.0
        self._catch_up()

    def search(self, address: Address) -> list[Location]:
        """The server's places for a parsed address, its best first."""
        question = self._question(address)
        key = json.dumps([self._server.host, self._server.kind, question]).casefold()
        if key not in self._answers and self._file:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self._file.with_suffix(".lock")):
                self._catch_up()
                if key not in self._answers:
                    self._keep(self._file, key, self._ask(question))
        elif key not in self._answers:
            self._answers[key] = self._ask(question)
        return self._answers[key]

    def _question(self, address: Address) -> dict[str, str]:
        """The place alone: no name, flat or note leaves this machine."""
        if self._server.kind == "photon":
            parts = (f"{address.street} {address.number}".strip(), address.town, address.state)
            return {"q": ", ".join(filter(None, parts)) or address.postcode}
        fields = {
            "street": f"{address.number} {address.street}".strip() if address.street else "",
            "city": address.town,
            "state": address.state,
            "postalcode": "" if address.town else address.postcode,
        }
        return {name: value for name, value in fields.items() if value}

    def _catch_up(self) -> None:
        """A line that a crash cut short is passed over, and its question is asked again."""
        if not (self._file and self._file.exists()):
            return
        with self._file.open("rb") as file:
            file.seek(self._read_to)
            for line in file:
                self._read_to += len(line) * line.endswith(b"\n")
                try:
                    entry = json.loads(line)
                    if entry["version"] == _FORMAT:
                        self._answers[entry["question"]] = [Location(*p) for p in entry["places"]]
                        self._asked_at = max(self._asked_at, entry["at"])
                except (ValueError, KeyError, TypeError):
                    continue

    def _keep(self, path: Path, key: str, found: list[Location]) -> None:
        self._answers[key] = found
        places = [(place.lon, place.lat, place.located_by, place.label) for place in found]
        entry = {"version": _FORMAT, "at": self._asked_at, "question": key, "places": places}
        with path.open("ab") as file:
            is_cut_short = file.tell() > self._read_to
            file.write(b"\n" * is_cut_short + json.dumps(entry).encode() + b"\n")

    def _ask(self, question: dict[str, str]) -> list[Location]:
        wait_s = self._server.pause_s
        for _ in range(_TRIES):
            time.sleep(min(max(self._asked_at + wait_s - time.time(), 0), wait_s))
            status, retry_after, body = self._get(question)
            self._asked_at = time.time()
            if status == 200:
                return self._places(body)
            wait_s = max(2 * wait_s, int(retry_after) if retry_after.isdecimal() else 0)
            if status not in (429, 502, 503, 504) or wait_s > _LONGEST_WAIT_S:
                break
        raise self._failure(tr("It answered with the status {status}.", status=str(status)))

    def _get(self, question: dict[str, str]) -> tuple[int, str, bytes]:
        import requests

        server = self._server
        is_photon = server.kind == "photon"
        path, options = ("/api", {}) if is_photon else ("/search", {"format": "jsonv2"})
        try:
            with requests.get(
                server.url.rstrip("/").removesuffix(path) + path,
                params={**question, **options, "limit": "5"},
                headers={"User-Agent": f"Divisa route planner {server.email}".strip()},
                timeout=server.timeout_s,
                stream=True,
            ) as reply:
                body = b""
                for chunk in reply.iter_content(1 << 16):
                    if len(body := body + chunk) > _MOST_BYTES:
                        break
                return reply.status_code, reply.headers.get("Retry-After", ""), body
        except requests.RequestException as error:
            raise self._failure(tr("It could not be reached, or did not answer.")) from error

    def _places(self, body: bytes) -> list[Location]:
        read = _photon_places if self._server.kind == "photon" else _nominatim_places
        try:
            places = list(read(json.loads(body)))
        except (ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
            fault = tr("Its answer is not that of a {kind} server.", kind=self._server.kind)
            raise self._failure(fault) from error
        return [place for place in places if abs(place.lon) <= 180 and abs(place.lat) <= 90]

    def _failure(self, fault: str) -> InputError:
        return InputError(
            tr(
                "geocoding.url: {host} failed. {fault} Check url and kind, or try later: the "
                "answers so far are kept. Without url, addresses are placed by their towns.",
                host=self._server.host,
                fault=fault,
            )
        )


def _nominatim_places(answer: Any) -> Iterator[Location]:
    """A whole state or country is no place to drive to."""
    for place in answer:
        rank = int(place["place_rank"])
        located_by: LocatedBy = "address" if rank > _NOMINATIM_STREET_RANK + 1 else "street"
        if rank < _NOMINATIM_STREET_RANK:
            located_by = "postcode" if place.get("type") == "postcode" else "town"
        if rank >= _NOMINATIM_TOWN_RANK:
            label = str(place["display_name"])
            yield Location(float(place["lon"]), float(place["lat"]), located_by, label)


def _photon_places(answer: Any) -> Iterator[Location]:
    for feature in answer["features"]:
        about, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"][:2]
        kind = about.get("type")
        located_by: LocatedBy = "street" if kind in ("street", "house") else "town"
        if about.get("housenumber"):
            located_by = "address"
        name = about.get("street") or about.get("name")
        label = ", ".join(filter(None, (name, about.get("housenumber"), about.get("city"))))
        if kind not in ("county", "state", "country"):
            yield Location(float(lon), float(lat), located_by, label)
