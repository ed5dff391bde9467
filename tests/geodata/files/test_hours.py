import random

import pytest

from geodata.files.hours import join_windows, parse_weekdays, parse_windows


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Fri", "01234"),
        ("Mon, Wed and Saturday", "025"),
        ("segunda-feira a sexta-feira", "01234"),
        ("SEG/QUA/SEX", "024"),
        ("seg-qua-sex", "024"),
        ("seg-ter, qui-sex", "0134"),
        ("2ª a 6ª", "01234"),
        ("dias úteis e sábados", "012345"),
        ("todos os dias exceto domingo", "012345"),
        ("de lunes a sábado", "012345"),
        ("mar y jue", "13"),
        ("Sat to Tue", "0156"),
    ],
)
def test_weekdays(text, days):
    assert parse_weekdays(text) == tuple(map(int, days))


@pytest.mark.parametrize("text", ["1,3,5", "seg a", "a sex", "feriados", "S", "?"])
def test_weekdays_that_could_be_misread_are_refused(text):
    with pytest.raises(ValueError, match="is not a list of weekdays"):
        parse_weekdays(text)


@pytest.mark.parametrize("seed", range(5))
def test_windows_in_any_order_and_spelling_open_exactly_their_hours(seed):
    draw = random.Random(seed)
    for _ in range(200):
        spans = [sorted(draw.sample(range(2, 24), 2)) for _ in range(draw.randint(1, 3))]
        clock = draw.choice(["{}:00", "{:02}h", "{}h00", "{}"]).format
        dash = draw.choice(["-", " - ", " às ", " a ", " to "])
        text = draw.choice([", ", ",", "; ", " e ", " | ", " / ", " "]).join(
            f"{clock(start)}{dash}{clock(end)}" for start, end in spans
        )
        first, last, gaps = join_windows(parse_windows(text))
        for second in range(1800, 86_400, 3600):
            is_open = first < second < last and not any(a < second < b for a, b in gaps)
            assert is_open == any(start < second / 3600 < end for start, end in spans), text
