"""`desk` and `user`: the dispatcher's web application, and who may use it."""

import getpass
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from geodata import language
from geodata.errors import InputError
from geodata.language import tr
from pipeline.cli.commands import DONE
from pipeline.cli.commands.shared import open_workspace
from pipeline.cli.options import holds_orders
from pipeline.cli.terminal import err, out, say, say_warnings
from pipeline.desk.access import users
from pipeline.desk.access.addresses import LOOPBACK, Address
from pipeline.desk.access.keys import TOKEN_VARIABLE
from pipeline.desk.access.serving import Served, serving
from pipeline.desk.state import Desk
from pipeline.storage.files import make_folder


def desk(config: Path, host: str | None, port: int | None, url: str | None) -> int:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with running(config, host, port, url) as lines:
        say(out, [*lines, tr("Press Ctrl-C to stop.")])
        while not stop.wait(0.2):  # Windows does not interrupt a longer wait
            pass
    say(err, [tr("Stopped.")], "dim")
    return DONE


@contextmanager
def running(
    config: Path, host: str | None, port: int | None, url: str | None
) -> Iterator[list[str]]:
    """The desk, and the lines that say how to reach it."""
    folder, given = _folder_of(config), os.environ.get(TOKEN_VARIABLE, "").strip()
    address = Address(host or LOOPBACK, port, url)
    with serving(config, address, given or None) as served:
        make_folder(folder)
        if not (address.is_local or served.url.startswith("https:")):
            exposed = tr(
                "Passwords and drivers' links cross the network unencrypted. Put TLS in front of "
                "the desk, and give its https address as --url."
            )
            say_warnings(err, [exposed])
        yield list(_directions(served, is_secret=bool(given)))


def user(config: Path, name: str | None, remove: bool) -> int:
    folder = _folder_of(config)
    if name is None and remove:
        raise InputError(tr("Name the user to remove."))
    if name is None:
        say(out, list(users.read_users(folder)) or [tr("This desk has no users.")])
    elif remove:
        users.remove_user(folder, name)
        say(out, [tr("{name} can no longer sign in.", name=name)])
    else:
        users.check_name(name)
        users.set_password(folder, name, _ask_for_a_password(name))
        say(out, [tr("{name} can now sign in with that password.", name=name)])
    return DONE


def _folder_of(config: Path) -> Path:
    """It need hold no workspace yet. From here on the terminal speaks the desk's language."""
    if config.is_file() and holds_orders(config):
        open_workspace(config)  # which says how to make a workspace of them
    found = Desk(config)
    language.use(found.language())
    return found.folder


def _directions(served: Served, is_secret: bool) -> Iterator[str]:
    """A token from the environment is never printed, since the output may be a log."""
    token = served.keys.token
    if is_secret or not token:
        yield tr("Desk:    {address}", address=f"{served.url}/")
    else:
        yield tr("Desk:    {address}", address=f"{served.url}/?token={token}")
        yield tr("Token:   {token}", token=token)
    if is_secret:
        yield tr("Its token is that in {variable}.", variable=TOKEN_VARIABLE)


def _ask_for_a_password(name: str) -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    try:
        password = getpass.getpass(tr("Password for {name}:", name=name) + " ")
        again = getpass.getpass(tr("The same again:") + " ")
    except EOFError:
        raise KeyboardInterrupt from None
    if password != again:
        raise InputError(tr("The two passwords differ. Nothing was changed."))
    return password
