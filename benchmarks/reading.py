"""The time to read and locate 10,000 orders, in each shape that companies hold them.

Run with `python -m benchmarks.reading`. It takes about a minute.
"""

import csv
import random
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from geodata.files.tables import Layout
from geodata.geocoding import brazil
from geodata.inputs.client_files import read_clients
from geodata.inputs.locating import Locator
from geodata.inputs.orders.options import OrderOptions

ROWS = 10_000
CARUARU = (-35.97, -8.28)


def orders() -> Iterator[dict[str, str]]:
    """Over all of Brazil's towns, with the further columns of a sales system's export."""
    draw, towns = random.Random(1), brazil.towns()
    for number in range(ROWS):
        town = draw.choice(towns)
        yield {
            "Nº Pedido": str(500_000 + number),
            "Cód. Cliente": f"C{number:05}",
            "Razão Social": f"Mercado {number}",
            "Endereço de Entrega": f"Rua {draw.randrange(900)}, {draw.randrange(2000)}",
            "Cidade de Entrega": town.name.upper(),
            "UF": town.state,
            "Cód. IBGE": str(town.code),
            "Lat. Cliente": f"{town.lat + draw.uniform(-0.005, 0.005):.6f}".replace(".", ","),
            "Long. Cliente": f"{town.lon + draw.uniform(-0.005, 0.005):.6f}".replace(".", ","),
            "Peso dos Itens": f"{draw.uniform(5, 900):.2f}".replace(".", ","),
            "Horário de recebimento": draw.choice(["08:00-12:00, 14:00-18:00", "7h às 11h"]),
            "Dias de entrega": draw.choice(["seg a sex", "seg, qua e sex"]),
            "Telefone": f"(81) 3333-{number:04}",
            **{f"Campo livre {n}": f"v{draw.randrange(50)}" for n in range(3, 13)},
        }


def write(path: Path, rows: list[dict[str, str]], without: str = "") -> Path:
    headings = [heading for heading in rows[0] if heading not in without.split("|")]
    table = [headings, *([row[heading] for heading in headings] for row in rows)]
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for at, cells in enumerate(table):
                sheet.write_row(at, 0, cells)
    else:
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=";").writerows(table)
    return path


def write_invoices(path: Path, rows: list[dict[str, str]]) -> Path:
    """Each has five items with their taxes, for a size near that of a real one."""
    taxes = "".join(f"<v{n}>1.00</v{n}>" for n in range(30))
    items = f"<det><prod><uCom>UN</uCom></prod><imposto>{taxes}</imposto></det>" * 5
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for row in rows:
            number, weight = row["Nº Pedido"], row["Peso dos Itens"].replace(",", ".")
            archive.writestr(
                f"{number}.xml",
                f'<NFe xmlns="http://www.portalfiscal.inf.br/nfe"><infNFe Id="NFe{number}">'
                f"<ide><nNF>{number}</nNF></ide><dest><enderDest><cMun>{row['Cód. IBGE']}</cMun>"
                f"</enderDest></dest>{items}<transp><vol><pesoB>{weight}</pesoB></vol></transp>"
                "</infNFe></NFe>",
            )
    return path


def main() -> None:
    rows, position = list(orders()), "Lat. Cliente|Long. Cliente|Cód. IBGE"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        places = write(folder / "places.csv", rows, "Nº Pedido|Peso dos Itens")
        keyed = [
            {h: row[h] for h in ("Nº Pedido", "Cód. Cliente", "Peso dos Itens")} for row in rows
        ]
        shapes = {
            "Towns and states, xlsx": (write(folder / "a.xlsx", rows, position), []),
            "Coordinates held against their towns, CSV": (write(folder / "b.csv", rows), []),
            "Joined to a table of places": (write(folder / "c.csv", keyed), [(places, Layout())]),
            "NF-e files in a zip": (write_invoices(folder / "d.zip", rows), []),
        }
        print("| Orders | CPU seconds | Read |\n|---|---|---|")
        for name, (path, tables) in shapes.items():
            options = OrderOptions(places=tables, locator=Locator(depots=(CARUARU,)))
            started = time.process_time()
            count = len(read_clients(path, options).clients)
            print(f"| {name} | {time.process_time() - started:.1f} | {count:,} |")


if __name__ == "__main__":
    main()
