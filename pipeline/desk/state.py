"""What a desk keeps between requests. All of it can be worked out again from the workspace."""

import datetime
import gc
import threading
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path

from geodata import language
from geodata.errors import InputError
from geodata.files.text import read_text
from pipeline.desk.editing.open_day import OpenDay, inputs_of
from pipeline.desk.runs.queue import Runs
from pipeline.planning.case import Case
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
        self._open: OrderedDict[datetime.date, tuple[object, OpenDay]] = OrderedDict()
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
        """Opened again when a file beside the settings changes, since they may name tables."""
        stamp, opened = self._stamp(), self._opened
        if opened is None or opened[0] != stamp:
            self._opened = opened = stamp, Workspace.open(self.config)
        return opened[1]

    def day(self, date: datetime.date) -> Day:
        return self.workspace().day(date)

    def open_day(self, date: datetime.date) -> OpenDay:
        """The day as it now stands, ready for editing."""
        with self._loading.setdefault(date, threading.Lock()):
            inputs, kept = inputs_of(day := self.day(date)), self._open.pop(date, None)
            opened = kept[1] if kept and kept[0] == inputs else OpenDay(day)
            self._open[date] = inputs, opened
            if (not kept or opened is not kept[1]) and len(opened.places) >= _LARGE:
                _settle_memory()
            if len(self._open) > _DAYS_KEPT:
                self._open.popitem(last=False)
            return opened

    def case(self, date: datetime.date) -> Case:
        return self.open_day(date).case

    def _stamp(self) -> object:
        with suppress(OSError):
            files = (file for file in self.folder.iterdir() if file.suffix != ".json")
            return {file.name: file.stat().st_mtime_ns for file in files if file.is_file()}
        return object()


def _settle_memory() -> None:
    """Else every few edits would stall while Python looks through all that is loaded for garbage."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()
