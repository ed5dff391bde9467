"""The starter's divisa.toml, with its comments in the user's language.

A setting to try is written `# key = value`, and prose `## like this`.
"""

import textwrap
from collections.abc import Iterator

from geodata.language import speaking, tr
from pipeline.settings.config_file.editing import quoted
from pipeline.starter.choices import (
    AUDIT_MINUTES,
    CLOSES,
    OPENS,
    SERVICE_MINUTES,
    SHIFT_START,
    Choices,
)


def settings_text(choices: Choices, orders: str) -> str:
    """`orders` is their path, as seen from the workspace."""
    with speaking(choices.language):
        sections = (_top(choices), _clients(orders), _land(), _borders(), _fleet(choices), _runs())
        return "\n\n".join("\n".join(section) for section in sections) + "\n"


def _top(choices: Choices) -> Iterator[str]:
    yield _prose(
        tr(
            "A Divisa workspace. Paths are relative to this file. To use a setting that starts "
            "with #, delete the #. After each change, `divisa check` lists all that is wrong."
        )
    )
    yield "format_version = 1"
    yield f"language = {quoted(choices.language)}"
    yield _prose(tr("Decides which day is today. By default it is this machine's."))
    yield '# timezone = "America/Recife"'
    yield _prose(
        tr(
            'What to minimise: "time" is driving plus audits, "duration" the hours away with '
            'waits and nights, "distance" the kilometres, and "cost" the prices of your trucks.'
        )
    )
    yield 'objective = "time"'


def _clients(orders: str) -> Iterator[str]:
    yield "[clients]"
    yield _prose(
        tr(
            "A spreadsheet, or a folder or zip of NF-e invoices. Each row needs a weight and a "
            "town, CEP, address or coordinates. For one file a day, write {example}.",
            example='"orders/{date}.xlsx"',
        )
    )
    yield f"path = {quoted(orders)}"
    yield _prose(tr("A table of your clients' places, if the orders have only a client's code."))
    yield '# places = "clientes.xlsx"'
    yield _prose(tr("Name a column if `divisa check` takes a wrong one, or none."))
    yield '# columns = { demand = "Peso bruto" }'
    yield _prose(tr("Plan the other rows when some cannot be read."))
    yield '# bad_rows = "leave_out"'
    yield _prose(
        tr(
            "For clients whose rows do not say: minutes to unload, opening hours and open days. "
            "With a pause for lunch, write {example}.",
            example='"08:00-12:00, 14:00-18:00"',
        )
    )
    yield f"service_minutes = {SERVICE_MINUTES}"
    yield f'window = "{OPENS}-{CLOSES}"\nweekdays = {quoted(tr("mon-sat"))}'
    yield _prose(tr("Close them on their state's public holidays too."))
    yield '# holidays = "BR"'


def _land() -> Iterator[str]:
    yield "[zones]"
    yield _prose(tr("Trucks are audited between Brazil's states. For other zones, give a path."))
    yield 'source = "brazil"\n\n[roads]'
    yield _prose(
        tr(
            "The built-in highways are an estimate, with no streets. For real roads, put the path "
            "of an OpenStreetMap extract in place of the source: {example}.",
            example='path = "nordeste.osm.pbf"',
        )
    )
    yield 'source = "brazil"'


def _borders() -> Iterator[str]:
    yield "[borders]"
    yield _prose(tr("The audit at each crossing, and the shorter one of an empty truck."))
    yield f"default_minutes = {AUDIT_MINUTES}\n# empty_minutes = 5\n"
    yield _prose(tr("One border's own time. A named pair of states beats a *."))
    yield '# [[borders.rules]]\n# from = "*"\n# to = "PB"\n# minutes = 75'


def _fleet(choices: Choices) -> Iterator[str]:
    yield "[[depots]]"
    yield _prose(tr("Give its town, CEP or street as the address, or its lat and lon."))
    name = choices.depot if any(map(str.isalpha, choices.depot)) else tr("Depot")
    yield f"name = {quoted(name)}\naddress = {quoted(choices.depot)}"
    name = tr("truck")
    yield f"\n[[vehicles]]\nname = {quoted(name)}\ncount = {choices.trucks}"
    yield _prose(
        tr(
            "In the unit of the orders' weight. For several measures, write {example}.",
            example="{ kg = 9000, m3 = 40 }",
        )
    )
    yield f'capacity = {choices.capacity:.12g}\nshift_start = "{SHIFT_START}"'
    yield _prose(tr("To be home by a certain time, and to reload for more trips."))
    yield '# shift_end = "20:00"\n# max_trips = 3\n# reload_minutes = 30'
    yield _prose(tr('The prices that objective = "cost" weighs.'))
    yield "# cost_per_km = 2.5\n# cost_per_hour = 45\n# cost_per_wait_hour = 45"
    yield "# cost_per_night = 180\n\n[driver]"
    yield _prose(tr("Brazil's breaks, meal, nights and weekly rest. Each can be changed."))
    yield 'preset = "brazil"\n# meal_minutes = 60'


def _runs() -> Iterator[str]:
    yield "[solve]"
    yield _prose(tr("A truck that is still out on an earlier day's plan is not sent again."))
    yield "carry_over = true"
    yield _prose(tr("Let an order go on several trucks."))
    yield "# split_orders = true"
    yield _prose(tr("Arrive at least so long before a client closes."))
    yield "# margin_minutes = 15"
    yield _prose(tr("Keep the longest working time within this share of the mean."))
    yield "# balance = 0.2"
    yield _prose(tr("The seconds for each solver. By default they suit the number of orders."))
    yield "# time_limit_s = 30\n\n[nightly]"
    yield _prose(tr("`divisa serve` plans the next day at this hour."))
    yield 'at = "22:00"\n\n[scenarios.strike]'
    yield _prose(tr("A scenario overrules the settings above. `divisa whatif` compares them all."))
    yield "borders.default_minutes = 240"


def _prose(text: str) -> str:
    return textwrap.fill(text, 90, initial_indent="## ", subsequent_indent="## ")
