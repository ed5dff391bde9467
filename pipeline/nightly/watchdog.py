"""Runs an installed command, and kills its process group once its standard input closes.

So even a `divisa serve` that is killed outright leaves no daemon behind to fire the schedule.
"""

import os
import signal
import sys
import threading
from importlib.metadata import entry_points


def _watch(pipe: int) -> None:
    os.read(pipe, 1)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    threading.Thread(target=_watch, args=[os.dup(0)], daemon=True).start()
    del sys.argv[0]
    sys.exit(entry_points(group="console_scripts")[sys.argv[0]].load()())
