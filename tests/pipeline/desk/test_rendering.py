import json
import re

from pipeline.desk.rendering import messages_script, static_files


def test_the_scripts_get_every_message_that_they_say():
    """Babel does not look inside `${...}`, so a message there would stay in English."""
    known = json.loads(messages_script("pt-BR").partition("=")[2].strip(" ;\n"))
    scripts = (file for file in static_files().values() if file.suffix == ".js")
    texts = (file.read_text(encoding="utf-8") for file in scripts)
    said = {message for text in texts for message in re.findall(r'\btrn?\("([^"]+)"', text)}
    assert said - known.keys() == set()
    assert known["{count} order"] == ["{count} pedido", "{count} pedidos"]
