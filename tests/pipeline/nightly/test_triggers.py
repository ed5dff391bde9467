"""The schedule, the sensors and the days' memory of each other, with no daemon."""

import datetime
import hashlib
import json
import threading
import zoneinfo
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import islice, pairwise

import dagster as dg
import pytest
from dagster._utils.schedules import schedule_execution_time_iterator

import pipeline
from geodata import InputError
from pipeline.nightly.watching import changed_orders
from pipeline.workspace.workspace import Workspace
from tests.geodata.inputs.orders.test_invoices import invoice
from tests.scenes import write_workspace

DAY = datetime.timedelta(1)
QUICK = 'solve.solvers = ["sisr"]\nsolve.baseline = false\n'


@pytest.mark.parametrize(
    ("zone", "at", "changes"),
    [
        ("America/Recife", "22:00", "2025-03-09"),
        ("America/Santiago", "00:30", "2025-09-07"),  # this hour is skipped
        ("America/Santiago", "23:30", "2025-04-05"),  # this one comes twice
        ("America/Nuuk", "23:30", "2025-03-29"),  # and this one is skipped into the next day
    ],
)
def test_each_next_day_is_planned_once_across_a_change_of_the_clocks(tmp_path, zone, at, changes):
    config = write_workspace(tmp_path, extra=f'timezone = "{zone}"\nnightly.at = "{at}"')
    definitions = pipeline.definitions(config)
    schedule = definitions.resolve_schedule_def("nightly")
    assert schedule.default_status == dg.DefaultScheduleStatus.RUNNING
    first = (
        datetime.datetime.fromisoformat(changes).replace(tzinfo=zoneinfo.ZoneInfo(zone)) - 2 * DAY
    )
    ticks = schedule_execution_time_iterator(first.timestamp(), schedule.cron_schedule, zone)
    dates = []
    for tick in islice(ticks, 5):
        with dg.build_schedule_context(
            scheduled_execution_time=tick, repository_def=definitions.get_repository_def()
        ) as context:
            (request,) = schedule.evaluate_tick(context).run_requests
        dates.append(datetime.date.fromisoformat(request.partition_key.split("|")[0]))
    assert dates[0] == first.date() + DAY
    assert all(later - earlier == DAY for earlier, later in pairwise(dates))


def test_a_changed_file_is_planned_again_once_it_has_stopped_growing(tmp_path):
    config = write_workspace(tmp_path, extra=QUICK)
    config.write_text(config.read_text().replace("clients.csv", "{date}.csv"))
    workspace = Workspace.open(config)
    tomorrow, cursor = workspace.today + DAY, None
    orders = (tmp_path / "clients.csv").rename(tmp_path / f"{tomorrow}.csv")

    def due(now):
        nonlocal cursor
        found, cursor = changed_orders(workspace, cursor, now)
        return [date for date, _ in found]

    pipeline.plan(config, date=tomorrow)
    assert due(0) == due(100) == []
    orders.touch()
    assert due(200) == due(300) == []
    for now, part in ((400, "d,New,10.0"), (500, "5,0,many,,,\n")):
        with orders.open("a") as file:
            file.write(part)
        assert due(now) == due(now + 59) == []
    assert due(560) == [tomorrow]
    with pytest.raises(InputError):
        pipeline.plan(config, date=tomorrow)
    assert due(600) == []
    orders.write_text(orders.read_text().replace("many", "1"))
    assert (due(700), due(760)) == ([], [tomorrow])


def test_a_past_date_runs_as_a_partition_with_its_metadata_and_checks(tmp_path):
    job = pipeline.definitions(write_workspace(tmp_path, extra=QUICK)).resolve_job_def("plan_day")
    result = job.execute_in_process(partition_key="2024-02-29|base")
    about = {
        event.asset_key.path[0]: {k: v.value for k, v in event.materialization.metadata.items()}
        for event in result.get_asset_materialization_events()
    }
    assert all(about.values())
    assert (
        about["clients"]["clients"],
        about["plan"]["audits"],
        about["plan"]["travel_hours"],
    ) == (2, 4, 2.8)
    assert about["site"]["map"] == (tmp_path / "plans/2024-02-29/base/index.html").as_uri()
    assert [check.passed for check in result.get_asset_check_evaluations()] == [True] * 4


def test_a_failure_reaches_the_index_and_the_webhook_until_a_run_succeeds(divisa, tmp_path):
    heard = []

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            heard.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(503 if len(heard) == 1 else 204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Hook) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        extra = f'{QUICK}nightly.webhook = "http://127.0.0.1:{server.server_port}/s3cret"'
        divisa("plan", write_workspace(tmp_path, [("a", "", 5, 0, "<b>")], extra), status=2)
        server.shutdown()
    assert len(heard) == 2
    assert "column 'demand': '<b>' is not a number" in heard[1]["problems"][0]
    assert "&lt;b&gt;&#39; is not a number" in (tmp_path / "plans/index.html").read_text()
    divisa("plan", write_workspace(tmp_path, [], extra))
    index = (tmp_path / "plans/index.html").read_text()
    assert ("No orders" in index, "is not a number" in index) == (True, False)
    assert not any(
        b"s3cret" in f.read_bytes() for f in tmp_path.glob("plans/**/*.*") if f.is_file()
    )


def test_a_plan_records_how_it_was_made(tmp_path):
    origin = pipeline.plan(write_workspace(tmp_path, extra=QUICK), seed=7).origin
    names = ("clients.csv", "zones.geojson", "roads.geojson")
    assert origin.inputs == {
        n: hashlib.sha256((tmp_path / n).read_bytes()).hexdigest() for n in names
    }
    assert (origin.seed, origin.settings["borders"]["default_minutes"]) == (7, 30)
    assert origin.version[0].isdigit()


@pytest.mark.parametrize(("price", "trucks", "moved"), [(0, 1, 1), (7, 1, 1), (9, 2, 0)])
def test_a_client_changes_driver_only_if_that_saves_more_than_its_price(
    tmp_path, price, trucks, moved
):
    """Yesterday each filled a truck. Today one takes both, which saves 8 minutes."""
    today = datetime.date(2031, 3, 4)
    for date, demand in ((today - DAY, 9), (today, 1)):
        clients = [("a", "", 5, 0, demand), ("b", "", 9, 0, demand)]
        config = write_workspace(tmp_path, clients, f"solve.move_price = {price}")
        plan = pipeline.plan(config, date=date)
    assert (plan.started_from.solver, plan.started_from.moved) == ("2031-03-03", moved)
    assert len(plan.routes) == trucks


def test_the_same_ids_at_other_places_are_no_start(tmp_path):
    today = datetime.date(2031, 3, 4)
    for date, km in ((today - DAY, 5), (today, 9)):
        plan = pipeline.plan(write_workspace(tmp_path, [(1, "", km, 0, 1)], QUICK), date=date)
    assert plan.started_from is None


def settled(workspace):
    """The dates that are due once their files have stayed the same for long enough."""
    due, _ = changed_orders(workspace, changed_orders(workspace, None, 0)[1], 1000)
    return [date for date, _ in due]


def test_an_added_order_outlasts_a_changed_file_until_the_record_is_cleared(divisa, tmp_path):
    config = write_workspace(tmp_path, extra=QUICK)
    workspace = Workspace.open(config)
    day, orders = workspace.day(), tmp_path / "clients.csv"

    def served():
        plan = pipeline.plan(config)
        assert settled(workspace) == []
        return {stop.id for route in plan.routes for stop in route.clients}

    assert served() == {"a", "c"}
    (tmp_path / "late.csv").write_text("id,lat,lon,demand\nlate,0,10.1,1\n")
    divisa("replan", config, "--plan", day.home, "--orders", tmp_path / "late.csv")
    assert settled(workspace) == []
    orders.write_text(orders.read_text().replace("Near", "Nearer"))
    assert (settled(workspace), served()) == ([day.date], {"a", "c", "late"})
    assert "are kept in" in divisa("clear", config).stdout
    assert (settled(workspace), served()) == ([day.date], {"a", "c"})
    assert "has no changes to clear" in divisa("clear", config).stdout


def test_a_new_invoice_in_the_days_folder_plans_it_again(divisa, tmp_path):
    (folder := tmp_path / "notas").mkdir()
    (folder / "1.xml").write_text(invoice(1), encoding="utf-8")
    divisa("init", tmp_path, "--orders", folder)
    workspace = Workspace.open(tmp_path)
    pipeline.plan(tmp_path, solvers=["sisr"], iterations=10)
    assert settled(workspace) == []
    (folder / "2.xml").write_text(invoice(2), encoding="utf-8")
    assert settled(workspace) == [workspace.today]
