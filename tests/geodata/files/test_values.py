"""Random values, spelt in each way that people spell them, must read back as themselves."""

import datetime
import random

import pytest

from geodata.files.coordinates import parse_degrees, parse_pair
from geodata.files.values import format_clock, parse_clock, parse_number

SEEDS = range(5)
DRAWS = 400


@pytest.mark.parametrize("seed", SEEDS)
def test_numbers_read_back_and_are_never_misread_without_their_mark(seed):
    draw = random.Random(seed)
    for _ in range(DRAWS):
        places = draw.randrange(5)
        number = round(draw.uniform(-1, 1) * 10 ** draw.randrange(9), places)
        mark = draw.choice(".,")
        group = draw.choice(["", " ", "\xa0", "'", ".,"[mark == "."]])
        text = f"{number:,.{places}f}".translate({ord(","): group, ord("."): mark})
        assert parse_number(text, mark) == number, text
        try:
            unaided = parse_number(text)
        except ValueError as error:
            unaided = number if "could mean" in str(error) else None
        assert unaided == number, text


@pytest.mark.parametrize("seed", SEEDS)
def test_times_read_back(seed):
    draw, date = random.Random(seed), datetime.date(2031, 3, 4)
    for _ in range(DRAWS):
        hour, minute = draw.randrange(24), draw.randrange(1, 60)
        seconds, half = 3600 * hour + 60 * minute, "ap"[hour // 12]
        for text in (
            f"{hour}:{minute:02}",
            f"{hour:02}h{minute:02}",
            f"{hour}h{minute:02}min",
            f"{hour:02}:{minute:02}:00",
            f"{hour % 12 or 12}:{minute:02} {half.upper()}M",
            f"{hour % 12 or 12}:{minute:02}\u202f{half}. m.",
            f"{seconds / 86400:.6f}",
            f"04/03/2031 {hour}:{minute:02}",
        ):
            assert parse_clock(text, date) == seconds, text
        assert parse_clock(format_clock(seconds + 86400)) == seconds + 86400
        assert parse_clock(f"2031-03-05T{hour:02}:{minute:02}", date) == seconds + 86400


@pytest.mark.parametrize("seed", SEEDS)
def test_coordinates_read_back_alone_and_in_pairs(seed):
    draw = random.Random(seed)

    def spellings(degrees, letters):
        size, letter = abs(degrees), draw.choice(letters[degrees < 0])
        whole, rest = divmod(round(size * 360_000), 360_000)
        minutes, seconds = rest // 6000, rest % 6000 / 100
        return [
            f"{degrees:.6f}",
            f"{degrees:.6f}".replace(".", ","),
            f"{size:.6f}° {letter}",
            f"{whole}°{minutes:02}'{seconds:.2f}\"{letter}",
            f"{whole}º {minutes}\u2019 {seconds:.2f}\u201d {letter}".replace(".", ","),
            f"{letter} {whole} {rest / 6000:.4f}",
            f"{'-' * (degrees < 0)}{whole}°{minutes}'{seconds:.2f}''",
        ]

    for _ in range(DRAWS):
        lat, lon = draw.uniform(-89, 89) * draw.choice([1, 0.01]), draw.uniform(-179, 179)
        for one, other in zip(
            spellings(lat, ("N", "S")), spellings(lon, ("EL", "WO")), strict=True
        ):
            alone = parse_degrees(one, "lat"), parse_degrees(other, "lon")
            together = parse_pair(one + draw.choice([", ", "; ", " "]) + other)
            assert alone == together == pytest.approx((lat, lon), abs=3e-6), (one, other)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_text_gives_a_value_or_a_remedy(seed):
    draw = random.Random(seed)
    for _ in range(10 * DRAWS):
        text = "".join(draw.choices("0123456789..,,::-- hSWe°'\"+", k=draw.randrange(1, 12)))
        for parse in (parse_number, parse_clock, parse_pair, lambda t: parse_degrees(t, "lat")):
            try:
                message = ". " * (parse(text) is not None)
            except ValueError as error:
                message = str(error)
            assert ". " in message, text


@pytest.mark.parametrize("text", ["8°61'S", "8°03'W", "-8°03'N", "8.5°30'", "91", "-80.541.234"])
def test_impossible_latitudes_are_refused(text):
    with pytest.raises(ValueError, match=r"\. (Check|Write|Import)"):
        parse_degrees(text, "lat")


@pytest.mark.parametrize("text", ["-8,054", "-8,35,12", "1 2 3", "-8.054"])
def test_what_may_be_one_number_is_no_pair(text):
    with pytest.raises(ValueError, match="not clearly"):
        parse_pair(text)
