"""XML that cannot name another file, or grow as it is read."""

import re
from xml.etree import ElementTree

from geodata.errors import InputError
from geodata.files.text import decode
from geodata.language import tr

_DECLARED = re.compile(
    rb"""<\?xml[^>]*encoding=["'](ISO-8859-(?:[1-9]|1[35])|windows-125[0-8])\b""", re.I
)


def parse_xml(raw: bytes, source: str) -> ElementTree.Element:
    """Raises ElementTree.ParseError for text that is not whole XML."""
    declared = _DECLARED.match(raw)
    text = decode(raw, source, declared[1].decode() if declared else None).lstrip()
    if "<!ENTITY" in text:
        raise InputError(
            tr("{file}: defines entities, which Divisa does not read. Save it again.", file=source)
        )
    return ElementTree.fromstring(text)
