"""What a desk keeps between requests. All of it can be worked out again from the workspace."""

import datetime
import gc
import threading
from collections import OrderedDict
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from geodata import language
from geodata.errors import InputError
from geodata.files.text import read_text
from pipeline.desk.editing.open_day import OpenDay, inputs_of
from pipeline.desk.runs.queue import Runs
from pipeline.planning.case import Case
from pipeline.settings.config_file import locate, read_toml
from pipeline.settings.section import as_section
from pipeline.storage.store import fingerprint
from pipeline.workspace.workspace import CONFIG_NAME, Day, Workspace

_DAYS_KEPT = 6
_LARGE = 150  # orders


class Desk:
    def __init__(self, config: Path) -> None:
        path = config.resolve()
        is_file = path.is_file() or (path.suffix.lower() == ".toml" and not path.is_dir())
        self.config = path if is_file else path / CONFIG_NAME
        self.folder = self.config.parent
        self.runs = Runs(self.config)
        self.writing = threading.RLock()  # held to change the settings, or any file of orders
        self._opened: tuple[object, Workspace] | None = None
        self._open: OrderedDict[datetime.date, OpenDay] = OrderedDict()
        self._loading: dict[datetime.date, threading.Lock] = {}

    @property
    def is_set_up(self) -> bool:
        return self.config.exists()

    def language(self) -> language.Language:
        """The workspace's, even if its settings are at fault; with none, the machine's."""
        with suppress(InputError):
            return language.named_in(read_text(self.config)) or language.ENGLISH
        return language.of_machine()

    def workspace(self) -> Workspace:
        """Opened again when its settings change, or a table of depots or trucks that they name."""
        stamp, opened = self._stamp(), self._opened
        if opened is None or opened[0] != stamp:
            self._opened = opened = stamp, Workspace.open(self.config)
        return opened[1]

    def day(self, date: datetime.date) -> Day:
        return self.workspace().day(date)

    def open_day(self, date: datetime.date) -> OpenDay:
        """The day as it now stands, ready for editing."""
        with self._loading.setdefault(date, threading.Lock()):
            inputs, opened = inputs_of(day := self.day(date)), self._open.pop(date, None)
            if opened is None or opened.inputs != inputs:
                opened = OpenDay(day, inputs)
                if len(opened.places) >= _LARGE:
                    _settle_memory()
            self._open[date] = opened
            if len(self._open) > _DAYS_KEPT:
                self._open.popitem(last=False)
            return opened

    def case(self, date: datetime.date) -> Case:
        return self.open_day(date).case

    def _stamp(self) -> object:
        with suppress(InputError):
            text = read_text(self.config)
            return text, [fingerprint(locate(self.folder, path)) for path in _tables_in(text)]
        return object()


@lru_cache(maxsize=4)
def _tables_in(settings: str) -> list[str]:
    named = (as_section(read_toml(settings).get(name)) for name in ("depots", "vehicles"))
    return [str(each["path"]) for each in named if isinstance(each, dict) and "path" in each]


def _settle_memory() -> None:
    """Else every few edits would stall, while Python searches all that is loaded for garbage."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()
