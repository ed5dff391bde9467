"""Finds Numba a folder for compiled code when Divisa is installed read-only."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

_VARIABLE = "NUMBA_CACHE_DIR"


def find_numba_cache(workspace: Path | None = None) -> None:
    """Call this before importing any kernel: Numba refuses one that it has nowhere to keep."""
    if _is_writable(machine_cache()):
        return
    for folder in _fallbacks(workspace):
        if _is_writable(folder) and _is_private(folder):
            os.environ[_VARIABLE] = str(folder)  # child processes need it too
            if config := sys.modules.get("numba.core.config"):
                config.reload_config()
            return


def machine_cache() -> Path:
    """The folder for what is worked out once for all workspaces."""
    return Path(os.environ.get(_VARIABLE) or Path(__file__).with_name("__pycache__"))


def _fallbacks(workspace: Path | None) -> Iterator[Path]:
    caches = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    if (folder := Path(os.path.expanduser(caches))).is_absolute():  # noqa: PTH111 (it cannot raise)
        yield folder / "divisa" / "numba"
    if sys.platform != "win32":
        yield Path(os.environ.get("TMPDIR") or "/tmp") / f"divisa-numba-{os.getuid()}"
    if workspace:
        home = workspace if workspace.is_dir() else workspace.parent
        yield home.absolute() / ".divisa" / "numba"


def _is_writable(folder: Path) -> bool:
    """Only trying tells, since Windows and network drives do not report it truly."""
    probe = folder / f".probe-{os.urandom(8).hex()}"
    try:
        folder.mkdir(mode=0o755, parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True


def _is_private(folder: Path) -> bool:
    """Numba runs what it finds in its cache, so nobody else may be able to write there."""
    if sys.platform == "win32":
        return True
    about = folder.lstat()
    return about.st_uid == os.getuid() and not about.st_mode & 0o022
