"""Every message has its translations. `python -m scripts.update_catalogues` lists what is left."""

import pytest
from babel.messages import Catalog

from geodata.language import speaking, tr, trc, trn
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
