"""Every message has its translations. `python -m scripts.update_catalogues` lists what is left."""

from unittest import mock

import pytest
from babel.messages import Catalog

from geodata.language import messages, speaking, tr, trc, trn
from pipeline.cli import app
from pipeline.cli.terminal_help import in_the_machines_language
from scripts.update_catalogues import TRANSLATED, faults_of, faulty_calls, messages_in_code, read


@pytest.fixture(scope="module")
def in_code():
    return messages_in_code()


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_message_is_translated_with_the_same_fields(in_code, language):
    assert list(faults_of(read(language), in_code)) == []


def test_every_call_has_a_literal_message_and_fills_its_fields():
    assert list(faulty_calls()) == []


def test_messages_are_found_in_python_templates_and_scripts(in_code):
    for message in ("Leaves {place}", "Signature and time", "None found"):
        assert message in in_code


@pytest.mark.parametrize(
    ("translation", "fault"),
    [
        ("", "no translation"),
        ("{distancia:,.1f} km", "other fields"),
        ("{km} km", "other fields"),
        ("{km:,.1f km", "other fields"),
    ],
)
def test_a_missing_or_mismatched_translation_is_a_fault(translation, fault):
    in_code, catalogue = Catalog(), Catalog()
    in_code.add("{km:,.1f} km")
    catalogue.add("{km:,.1f} km", translation)
    (found,) = faults_of(catalogue, in_code)
    assert found.startswith(fault)


def test_the_catalogues_give_plurals_contexts_and_figures():
    with speaking("pt-BR"):
        trucks = [trn("{count:,} truck", "{count:,} trucks", count) for count in (0, 1, 1200)]
        assert trucks == ["0 caminhões", "1 caminhão", "1.200 caminhões"]
        assert (tr("Driver's sheet"), trc("activity", "driving")) == ("Romaneio", "direção")
    with speaking("es"):
        assert tr("Driver's sheet") == "Hoja de ruta"


def test_an_edited_catalogue_counts_at_once_and_a_damaged_copy_of_it_does_no_harm(tmp_path):
    def said(translation):
        (tmp_path / "es.po").write_text(f'msgid "Map"\nmsgstr "{translation}"\n')
        with mock.patch.object(messages, "CATALOGUES", tmp_path):
            return messages._compiled.__wrapped__("es").gettext("Map")

    assert [said("uno"), said("uno"), said("dos")] == ["uno", "uno", "dos"]
    (kept,) = tmp_path.glob("__pycache__/*")
    kept.write_bytes(kept.read_bytes()[:30])
    assert said("dos") == "dos"


@pytest.mark.parametrize(
    ("tag", "words"),
    [
        ("pt_BR", ("Uso: divisa plan", "Opções:", "O dia a planejar", "[obrigatório]")),
        ("de", ("Usage: divisa plan", "Options:", "The day to plan", "[required]")),
    ],
)
def test_help_is_in_the_machines_language(monkeypatch, capsys, tag, words):
    monkeypatch.setenv("LC_ALL", tag)
    monkeypatch.delenv("LANGUAGE")
    in_the_machines_language(app)(["plan", "--help"], prog_name="divisa", standalone_mode=False)
    printed = capsys.readouterr().out
    assert [word for word in words if word not in printed] == []
