"""What a plan records of how it was made."""

from pathlib import PurePath
from urllib.parse import urlsplit

from geodata.inputs.clients import Orders
from geodata.results.plan import Origin
from pipeline.storage.store import fingerprint
from pipeline.version import VERSION
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.workspace import Day


def origin_of(day: Day, orders: Orders) -> Origin:
    """Plans are published, so addresses that may hold a secret are left out."""
    settings = day.settings
    recorded = settings.model_dump(
        mode="json", by_alias=True, exclude={"nightly", "cache", "cluster", "geocoding"}
    )
    recorded["roads"]["overpass_url"] = urlsplit(settings.roads.overpass_url).hostname
    paths = [
        *(settings.zones.path if settings.zones and settings.zones.source != "brazil" else ()),
        settings.roads.path if settings.road_source == "file" else None,
        *(path for path, _ in (settings.matrix.files.values() if settings.matrix else ())),
        settings.borders.posts.path if settings.borders.posts else None,
        *(table.path for table in settings.clients.places),
        settings.solve.start_from,
    ]
    files = [day.path(path) for path in paths if path] + ([day.replan.orders] if day.replan else [])
    inputs = {_name(day, day.path(settings.clients.path)): orders.digest}
    for file in dict.fromkeys(files):
        inputs |= {_name(day, file.parent / name): digest for name, digest in fingerprint(file)}
    return Origin(
        version=VERSION,
        made_at=day.now(),
        seed=settings.solve.seed,
        orders=orders.digest,
        changes=DayOrders.of(orders).changes,
        published_by=day.request.by,
        inputs=inputs,
        settings=recorded,
    )


def _name(day: Day, path: PurePath) -> str:
    return (path.relative_to(day.folder) if path.is_relative_to(day.folder) else path).as_posix()
