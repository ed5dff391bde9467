"""Brings the gettext catalogues into line with the code: python -m scripts.update_catalogues

New messages are added with an empty translation, and those that the code no longer has are dropped.
Then it lists what is left to translate or mend, and exits with 1 if there is any.
"""

import ast
import re
import string
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import typer
from babel.messages import Catalog, Message, pofile
from babel.messages.extract import extract_from_file

from geodata.language import ENGLISH, LANGUAGES, Language
from geodata.language.messages import KEYWORDS, catalogue_of
from pipeline.cli import app
from pipeline.cli.terminal_help import help_texts

ROOT = Path(__file__).parents[1]
TRANSLATED = [language for language in LANGUAGES if language != ENGLISH]

_PACKAGES = ("dashboards", "geodata", "pipeline", "solvers")
_EXTRACTORS = {".py": None, ".html": "jinja2.ext:babel_extract", ".js": "javascript"}
_HEADER = """# Divisa's messages. The translations are model-written: see docs/languages.md.
msgid ""
msgstr ""
"Language: {language}\\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Content-Transfer-Encoding: 8bit\\n"

"""


def main() -> None:
    in_code, faults = messages_in_code(), list(faulty_calls())
    for language in TRANSLATED:
        write(language, in_code, read(language))
        faults += (f"{language}: {fault}" for fault in faults_of(read(language), in_code))
    print(*faults, f"{len(in_code):,} messages, {len(faults):,} to translate or mend.", sep="\n")
    sys.exit(bool(faults))


def messages_in_code() -> Catalog:
    found = Catalog()
    for path in _sources(*_EXTRACTORS):
        method = _EXTRACTORS[path.suffix] or _extract_python
        for _, text, _, context in extract_from_file(
            method, path, KEYWORDS, (), {"silent": "false"}
        ):
            found.add(text, locations=[(path.relative_to(ROOT).as_posix(), 0)], context=context)
    for *_, text in help_texts(typer.main.get_command(app)):
        found.add(text, locations=[("pipeline/cli/arguments.py", 0)])
    return found


def faulty_calls() -> Iterator[str]:
    """Calls whose message cannot be extracted, or has a field that they do not fill."""
    for path in _sources(".py"):
        for name, call in _calls(path.read_bytes()):
            texts = call.args[name == "trc" :][: 1 + (name == "trn")]
            given = {each.arg for each in call.keywords} | {"count" if name == "trn" else ""}
            needed = {re.split(r"[.\[]", field)[0] for field, *_ in _fields(*_literals(texts))}
            where = f"{path.relative_to(ROOT)}:{call.lineno}"
            if any(isinstance(text, ast.JoinedStr | ast.BinOp | ast.IfExp) for text in texts):
                yield f"{where}: the message is not a literal"
            elif name != "mark" and None not in given and needed - given:
                yield f"{where}: nothing is given for {sorted(needed - given)}"


def _sources(*suffixes: str) -> list[Path]:
    paths = (path for package in _PACKAGES for path in (ROOT / package).rglob("*"))
    return sorted(path for path in paths if path.suffix in suffixes)


def _extract_python(
    file: BinaryIO, *_: object, **__: object
) -> Iterator[tuple[int, str, list[str], list[str]]]:
    """Babel's own extractor misses a call inside an f-string, or inside another's arguments."""
    for name, call in sorted(_calls(file.read()), key=lambda found: found[1].lineno):
        texts = call.args[: 1 + (name in ("trn", "trc"))]
        if len(_literals(texts)) == len(texts):
            yield call.lineno, name, _literals(texts), []


def _calls(source: bytes) -> Iterator[tuple[str, ast.Call]]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
            yield from [(name, node)] if name in KEYWORDS else []


def _literals(nodes: list[ast.expr]) -> list[str]:
    return [str(node.value) for node in nodes if isinstance(node, ast.Constant)]


def read(language: Language) -> Catalog:
    with catalogue_of(language).open("rb") as file:
        return pofile.read_po(file)


def write(language: Language, in_code: Catalog, known: Catalog) -> None:
    """With no dates or line numbers, so that a catalogue changes only when its messages do."""
    fresh = Catalog()
    for message in filter(_is_message, in_code):
        old = known.get(message.id, message.context)
        text = old.string if old and old.id == message.id else None
        new = fresh.add(message.id, text, message.locations, context=message.context)
        new.flags = {"python-brace-format"} if _fields(*_forms(message.id)) else set()
    path = catalogue_of(language)
    with path.open("wb") as file:
        file.write(_HEADER.format(language=path.stem).encode())
        pofile.write_po(file, fresh, width=100, omit_header=True, include_lineno=False)


def faults_of(catalogue: Catalog, in_code: Catalog) -> Iterator[str]:
    for message in filter(_is_message, in_code):
        known, sources = catalogue.get(message.id, message.context), _forms(message.id)
        if not known or known.fuzzy or known.id != message.id or not all(_forms(known.string)):
            yield f"no translation of {sources[0]!r}"
        elif len(_forms(known.string)) != len(sources):
            yield f"the wrong number of forms for {sources[0]!r}"
        elif any(_fields(a) != _fields(b) for a, b in zip(sources, _forms(known.string))):  # noqa: B905
            yield f"other fields than those of {sources[0]!r}"
    for message in filter(_is_message, catalogue):
        if not in_code.get(message.id, message.context):
            yield f"the code no longer says {message.id!r}"


def _is_message(message: Message) -> bool:
    return bool(message.id)


def _forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


def _fields(*texts: str) -> set[tuple]:
    """Each field's name, format and conversion. A stray brace is a field that matches none."""
    try:
        parts = [part for text in texts for part in string.Formatter().parse(text)]
    except ValueError:
        return {texts}
    return {tuple(field) for _, *field in parts if field[0] is not None}


if __name__ == "__main__":
    main()
