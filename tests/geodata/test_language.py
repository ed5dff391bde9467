"""Choosing a language, and writing figures in it."""

import datetime
from concurrent.futures import ThreadPoolExecutor

import pytest

from geodata import language
from geodata.language import speaking, tr, trn

MONDAY = datetime.date(2026, 3, 2)


@pytest.mark.parametrize(
    ("tag", "expected"),
    [
        ("en", ["8,467.5", "1200.25", "1,234.50", "Mon 2 Mar 2026", "a, b and c", "2026-03-02"]),
        (
            "pt-BR",
            ["8.467,5", "1.200,25", "R$\xa01.234,50", "seg. 02/03/2026", "a, b e c", "02/03/2026"],
        ),
        ("es", ["8.467,5", "1.200,25", "1.234,50", "lun 2 mar 2026", "a, b y c", "02/03/2026"]),
    ],
)
def test_figures_take_the_form_of_the_language(tag, expected):
    with speaking(tag):
        assert expected == [
            tr("{km:,.1f}", km=8467.46),
            language.amount(1200.25),
            language.money(1234.5),
            language.day(MONDAY),
            language.listed("abc"),
            tr("{date}", date=MONDAY),
        ]


def test_whole_amounts_keep_their_zeros():
    with speaking("pt-BR"):
        assert [language.amount(figure) for figure in (0, 100, 9000)] == ["0", "100", "9.000"]


def test_the_text_in_a_field_stays_as_it_is():
    with speaking("pt-BR"):
        text = tr("{name} {value!r} {row}", name="1,5 {row}", value=2.5, row=1200)
    assert text == "1,5 {row} 2.5 1200"


def test_the_count_chooses_the_form():
    forms = [trn("{count} ox", "{count:,} oxen", count) for count in (0, 1, 2000)]
    assert forms == ["0 oxen", "1 ox", "2,000 oxen"]


def test_a_language_reaches_only_the_threads_that_it_is_carried_to():
    with speaking("es"), ThreadPoolExecutor(1) as pool:
        assert pool.submit(language.carried(language.current)).result() == "es"
        assert pool.submit(language.current).result() == "en"
    assert language.current() == "en"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ('objective = \nlanguage = "pt-BR"\n[clients', "pt-BR"),
        ("language = es", "es"),
        ('# language = "es"', None),
        ('[scenarios.a]\nlanguage = "es"', None),
        ('language = "fr"', None),
    ],
)
def test_the_language_is_found_in_settings_that_do_not_parse(settings, expected):
    assert language.named_in(settings) == expected


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"LANG": "pt_BR.UTF-8"}, "pt-BR"),
        ({"LANG": "pt_BR.UTF-8", "LC_ALL": "es_AR"}, "es"),
        ({"LANG": "en_GB", "LANGUAGE": "fr:pt"}, "pt-BR"),
        ({"LC_ALL": "C", "LANGUAGE": "pt"}, "en"),
        ({"LANG": "de_DE"}, "en"),
    ],
)
def test_the_machine_names_its_language_as_for_gettext(monkeypatch, variables, expected):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert language.of_machine() == expected
