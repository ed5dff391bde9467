"""VROOM's JSON, held to VROOM itself."""

import json
import random
import re

import pytest

from solvers import Route, Solution, judge
from solvers.formats.instances import VroomError, read_instance
from solvers.formats.vroom.answer import VroomInstance
from tests.solvers.formats.vroom_requests import random_request, vrooms_answer, with_steps

DURATIONS = [[0, 100, 200], [100, 0, 50], [200, 50, 0]]


def small(vehicle=None, job=None, **keys):
    return {
        "vehicles": [{"id": 7, "start_index": 0, "end_index": 0} | (vehicle or {})],
        "jobs": [{"id": 1, "location_index": 1} | (job or {}), {"id": 2, "location_index": 2}],
        "matrices": {"car": {"durations": DURATIONS}},
    } | keys


def parse(request):
    return VroomInstance.parse(json.dumps(request))


def comparable(answer):
    """VROOM's running time is its own, and it lists the unassigned in no set order."""
    answer["summary"].pop("computing_times", None)
    answer["unassigned"].sort(key=lambda task: (task["type"], task["id"]))
    return answer


def test_the_example_with_a_matrix_gets_its_published_answer(data):
    instance = read_instance(data / "benchmarks/vroom/example_2.json")
    theirs = json.loads((data / "benchmarks/vroom/example_2_sol.json").read_text())
    solution = instance.solution_of(theirs)
    assert judge(instance.problem, solution).cost == theirs["summary"]["cost"]
    assert comparable(json.loads(instance.solution_text(solution))) == theirs


def test_the_example_without_one_is_refused_for_that_and_its_breaks(data):
    with pytest.raises(VroomError, match=r"vehicle 2 has breaks.*it has no matrices"):
        read_instance(data / "benchmarks/vroom/example_1.json")


@pytest.mark.parametrize("seed", range(60))
def test_vrooms_routes_are_accepted_and_answered_field_for_field(tmp_path, seed):
    request = random_request(seed)
    theirs = vrooms_answer(request, tmp_path)
    instance = parse(with_steps(request, theirs))
    solution = instance.solution_of(theirs)
    assert instance.start == (solution if solution.routes else None)
    assert comparable(json.loads(instance.solution_text(solution))) == comparable(theirs)
    broken = {violation.rule for violation in judge(instance.problem, solution).violations}
    assert broken <= ({"window", "shift"} if instance.notes else set())


@pytest.mark.parametrize("seed", range(30))
def test_routes_that_the_referee_accepts_are_valid_to_vroom(tmp_path, seed):
    """Routes are grown at random for as long as the referee allows, so they end near its limits."""
    request, rng = random_request(seed), random.Random(seed)
    instance = parse(request)
    problem, routes = instance.problem, {}
    orders = [(c,) for c in problem.clients if c not in problem.partner] + list(problem.pairs)
    solution = Solution((), tuple(problem.clients))
    for order in rng.sample(orders, len(orders)):
        for vehicle_type in range(len(problem.vehicles)):
            grown = routes | {vehicle_type: routes.get(vehicle_type, ()) + order}
            unserved = tuple(c for c in solution.unserved if c not in order)
            trial = Solution(tuple(Route(*each) for each in grown.items()), unserved)
            if judge(problem, trial).accepted:
                routes, solution = grown, trial
                break
    ours = json.loads(instance.solution_text(solution))
    assert vrooms_answer(with_steps(request, ours), tmp_path)["code"] == 0


def test_the_search_is_steered_by_vrooms_cost():
    """350 s of travel at 7,200 an hour, 3.5 km at 10, 60 s of work at 3,600, and 5 fixed."""
    costs = {"fixed": 5, "per_hour": 7200, "per_km": 10, "per_task_hour": 3600}
    car = {"durations": DURATIONS, "distances": [[10 * s for s in row] for row in DURATIONS]}
    instance = parse(small({"costs": costs}, {"setup": 20, "service": 40}, matrices={"car": car}))
    solution = Solution((Route(0, (1, 2)),))
    assert judge(instance.problem, solution).cost == instance.cost_of(solution) == 700 + 35 + 60 + 5


@pytest.mark.parametrize(("shift_s", "fits"), [(230, True), (229, False)])
def test_jobs_at_one_location_share_a_setup(shift_s, fits):
    jobs = [{"id": number, "location_index": 1, "setup": 30} for number in (1, 2)]
    instance = parse(small({"time_window": [0, shift_s]}, jobs=jobs))
    assert judge(instance.problem, Solution((Route(0, (1, 2)),))).accepted == fits
    assert not instance.notes


def test_a_shared_setup_with_windows_is_noted():
    stop = {"location_index": 1, "setup": 30, "time_windows": [[500, 900]]}
    (note,) = parse(small(jobs=[stop | {"id": 1}, stop | {"id": 2}])).notes
    assert "setup of 2 of the tasks, such as job 1" in note


def test_the_old_keys_matrix_and_amount_are_read():
    request = small({"capacity": [3]}, {"amount": [2]}, matrix=DURATIONS)
    del request["matrices"]
    problem = parse(request).problem
    assert (problem.demand.tolist(), problem.drive_s.tolist()) == ([[0], [2], [0]], DURATIONS)


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (small({"breaks": [{"id": 1}]}), "vehicle 7 has breaks"),
        (small(options={"g": True}), "it uses options, which"),
        (small(job={"servce": 5}), "it uses jobs[0].servce"),
        (small({"costs": {"per_wait": 1}}), "it uses vehicles[0].costs.per_wait"),
        (small({"steps": [{"type": "job", "id": 1, "service_at": 5}]}), "steps[0].service_at"),
        (small({"steps": [{"type": "job", "id": 9}]}), "its steps have job 9"),
        (small({"max_distance": 5, "max_travel_time": 5}), "max_distance and max_travel_time"),
        (small({"costs": {"per_km": 5}}), "needs matrices.car.distances"),
        (small({"profile": "bike"}), "there is no matrices.bike"),
        (small({"end_index": 3}), "end_index 3, but the matrices' rows are 0 to 2"),
        (small(vehicles=[{"id": 7}]), "vehicle 7 needs a start_index"),
        (small(job={"id": 2}), "job 2 is listed 2 times"),
        (small(job={"delivery": [1]}), "job 1 has the amount [1], but each capacity has length 0"),
        (small(job={"service": "5"}), 'jobs[0].service is "5"'),
        (small(job={"priority": 101}), "jobs[0].priority is 101"),
        (small(job={"time_windows": [[9, 5]]}), "[9, 5], which ends before it starts"),
        (small(job={"time_windows": [[0, 5], [5, 9]]}), "which overlap"),
        (small(jobs=[{"id": 1, "location": [1, 2]}]), "job 1 has no location_index"),
        (small(jobs=[]), "no jobs and no shipments"),
        (small(matrices={"car": {"durations": [[0, 1.5], [1, 0]]}}), "has 1.5 at [0][1]"),
        (small(matrices={"car": {"durations": [[0, 1], [1]]}}), "must be square"),
        ([], "the request is []"),
    ],
)
def test_what_is_wrong_or_not_modelled_is_refused_by_name(request_, message):
    with pytest.raises(VroomError, match=re.escape(message)) as refusal:
        parse(request_)
    assert json.loads(refusal.value.answer) == {"code": 2, "error": str(refusal.value)}


@pytest.mark.parametrize(
    ("text", "message"),
    [('{\n"jobs": [,]}', "not valid JSON at line 2"), ('{"jobs": [], "jobs": []}', "jobs twice")],
)
def test_broken_json_is_refused(text, message):
    with pytest.raises(VroomError, match=message):
        VroomInstance.parse(text)


def test_a_description_in_a_code_page_is_refused_and_not_mangled(tmp_path):
    text = json.dumps(small(job={"description": "São João"}), ensure_ascii=False)
    (tmp_path / "request").write_text("\n" + text, "cp1252")
    with pytest.raises(VroomError, match="line 2 is not UTF-8"):
        read_instance(tmp_path / "request")
