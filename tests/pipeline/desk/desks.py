"""A desk on the scenes' one road, and a program's way of using it.

The depot is at km 1, and borders at km 10 and 20 take 30 minutes each. A kilometre takes a minute.
Three trucks carry 10 each, and may reload once.
"""

import csv
import io
import time
from dataclasses import dataclass

from tests.pipeline.desk.access.asking import BEARER, ask
from tests.scenes import degrees, write_workspace

ORDERS = [("a", "Ana", 3, 3), ("b", "Bia", 5, 3), ("c", "Caio", 8, 3), ("d", "Davi", 15, 4)]
"""Each one's id, name, kilometre and demand."""


def write_desk_workspace(folder, extra=""):
    vehicles = "count = 3\ncapacity = 10\nmax_trips = 2"
    settings = (
        f'solve.solvers = ["sisr"]\nsolve.baseline = false\nsolve.warm_start = false\n{extra}'
    )
    config = write_workspace(folder, extra=settings, vehicles=vehicles)
    config.write_text(config.read_text().replace("clients.csv", "orders/{date}.csv"))
    return config


def table_of(orders=ORDERS, *more_headings):
    text = io.StringIO()
    rows = csv.writer(text)
    rows.writerow(("id", "name", "lon", "lat", "demand", *more_headings))
    rows.writerows((id_, name, *degrees((km, 0)), *rest) for id_, name, km, *rest in orders)
    return text.getvalue().encode()


@dataclass
class DeskDay:
    served: object
    date: str

    def ask(self, method, path, body=None, status=None):
        """Returns the answer's JSON, and insists on success unless a `status` is given."""
        path = path if path.startswith("/") else f"/api/days/{self.date}/{path}"
        reply = ask(self.served, method, path, BEARER, body)
        assert reply.status == status if status else reply.status < 300, reply.text
        return reply.json if reply.text else None

    def upload(self, content=None, name="orders.csv", status=None):
        content = table_of() if content is None else content
        return self.ask("PUT", f"orders?name={name}", content, status)

    @property
    def draft(self):
        return self.ask("GET", "draft")

    def edit(self, do, status=None, version=None, **fields):
        """`stops` are ids of one letter each, or as the API takes them."""
        if isinstance(fields.get("stops"), str):
            fields["stops"] = [{"id": id_} for id_ in fields["stops"]]
        body = {"version": version or self.draft["version"], "edit": {"do": do, **fields}}
        return self.ask("POST", "draft/edits", body, status)

    def arrange(self, *routes):
        """Gives the trucks, from the first on, exactly these stops."""
        for number, (first, *rest) in enumerate(routes, 1):
            self.edit("move", stops=first, truck=f"truck {number}")
            if rest:
                spot = {"id": first, "side": "after"}
                self.edit("move", stops="".join(rest), truck=f"truck {number}", spot=spot)
        return self

    def run(self, path, state="done", **fields):
        body = {"version": self.draft["version"], **fields} if "draft" in path else fields or None
        return self.ended(self.ask("POST", path, body), state)

    def ended(self, run, state="done"):
        while run["state"] in ("waiting", "running"):
            time.sleep(0.05)
            run = self.ask("GET", f"run?id={run['id']}")
        assert run["state"] == state, run
        return run


def routes(view):
    """The stops of each truck that has any, with a | at each reload."""
    signs = {"reload": "|", "audit": "", "rest": ""}
    return {
        truck["name"]: "".join(row["id"] or signs[row["kind"]] for row in truck["rows"])
        for truck in view["trucks"]
        if truck["rows"]
    }


def published_routes(plan):
    return {
        route["vehicle"]: "".join(stop["id"] for stop in route["stops"] if stop["kind"] == "client")
        for route in plan["routes"]
    }
