"""Which language is spoken: by this block of code, or else by the whole process."""

import locale
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, ParamSpec, TypeVar, get_args

Language = Literal["en", "pt-BR", "es"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
ENGLISH: Language = "en"

P = ParamSpec("P")
T = TypeVar("T")

_of_process: Language = ENGLISH
_of_block: ContextVar[Language | None] = ContextVar("language", default=None)


def current() -> Language:
    return _of_block.get() or _of_process


def use(language: Language) -> None:
    """Speak a language from now on, in every thread. For a program's entry point."""
    global _of_process
    _of_process = language


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Speak a language in this block and what it forks, and leave other threads as they are."""
    before = _of_block.get()
    _of_block.set(nearest(language) or ENGLISH)
    try:
        yield
    finally:
        _of_block.set(before)  # reset() would fail in a generator that ends in another context


def carried(task: Callable[P, T]) -> Callable[P, T]:
    """A task for another thread, which speaks there what is spoken here."""
    language = current()

    def run(*args: P.args, **kwargs: P.kwargs) -> T:
        with speaking(language):
            return task(*args, **kwargs)

    return run


def nearest(tag: str) -> Language | None:
    """Our language for a tag such as `pt`, `pt_BR.UTF-8` or `es-AR`, if we have it."""
    stem = re.split(r"[-_.@]", tag.strip().lower())[0]
    return next((language for language in LANGUAGES if language[:2] == stem), None)


def named_in(settings: str) -> Language | None:
    """The language that a settings file asks for, even if the rest of its text is at fault."""
    top = re.split(r"(?m)^\s*\[", settings, maxsplit=1)[0]
    named = re.search(r"""(?m)^\s*["']?language["']?\s*=\s*["']?([\w.-]+)""", top)
    return nearest(named[1]) if named else None


def of_machine() -> Language:
    """The user's language, found as gettext finds it, or from Windows."""
    tag = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if not tag and sys.platform == "win32":
        import ctypes

        tag = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    preferred = [] if tag in ("C", "POSIX") else os.environ.get("LANGUAGE", "").split(":")
    return next(filter(None, map(nearest, [*preferred, tag])), ENGLISH)
