"""Seeded requests that mix VROOM's keys, and VROOM's own answers to them."""

import json
import random

import pytest


def random_request(seed: int) -> dict:
    """Each key is in some requests, and there on some objects. Tasks often share a location."""
    rng = random.Random(seed)
    rows, measures, epoch = rng.choice([4, 30]), rng.randint(0, 2), rng.choice([0, 1_700_000_000])
    used: dict[str, bool] = {}

    def some(**values):
        keys = [key for key in values if used.setdefault(key, rng.random() < 0.5)]
        return {key: values[key] for key in keys if rng.random() < 0.6}

    def matrix(most):
        return [[rng.randint(0, most) for _ in range(rows)] for _ in range(rows)]

    def amounts(most):
        return [rng.randint(0, most) for _ in range(measures)]

    def stop(number):
        marks = sorted(rng.sample(range(epoch, epoch + 6000), 2 * rng.randint(1, 3)))
        return {"id": number, "location_index": rng.randrange(rows)} | some(
            description=f"São João {number}",
            location=[rng.randint(-50, -40) / 2, -8.5],
            setup=rng.randint(0, 200),
            service=rng.randint(0, 300),
            setup_per_type={"van": rng.randint(0, 200)},
            service_per_type={"van": rng.randint(0, 300)},
            time_windows=[marks[at : at + 2] for at in range(0, len(marks), 2)],
        )

    def needs():
        return some(skills=[rng.randint(1, 2)], priority=rng.choice([1, 10, 100]))

    def vehicle(number):
        profile = rng.choice(["car", "priced"])
        ends = rng.choice([["start"], ["end"], ["start", "end"], ["start", "end"]])
        rates = some(per_hour=rng.randint(0, 9000), per_km=rng.randint(1, 900))
        costs = some(fixed=rng.randint(0, 900), per_task_hour=rng.randint(0, 5000))
        limit = rng.choice(["max_distance", "max_travel_time"])
        return {
            "id": 10 + number,
            "profile": profile,
            "capacity": amounts(15),
            "costs": costs | (rates if profile == "car" else {}),
            **{f"{end}_index": rng.randrange(rows) for end in ends},
            **some(**{end: [-35.5, -8.25] for end in ends}, **{limit: rng.randint(500, 3000)}),
        } | some(
            description=f"truck {number}",
            type="van",
            skills=rng.sample([1, 2], rng.randint(1, 2)),
            time_window=[epoch + rng.randint(0, 1000), epoch + rng.randint(3000, 8000)],
            speed_factor=rng.choice([0.5, 0.83, 1.3, 2]),
            max_tasks=rng.randint(0, 5),
        )

    return {
        "vehicles": [vehicle(number) for number in range(rng.randint(1, 3))],
        "jobs": [
            stop(number) | needs() | some(delivery=amounts(5), pickup=amounts(5))
            for number in range(rng.randint(1, 7))
        ],
        "shipments": [
            {"pickup": stop(20 + n), "delivery": stop(30 + n), "amount": amounts(5)} | needs()
            for n in range(rng.randint(0, 2))
        ],
        "matrices": {
            "car": {"durations": matrix(600), "distances": matrix(900)},
            "priced": {"durations": matrix(600), "distances": matrix(900), "costs": matrix(700)},
        },
    }


def vrooms_answer(request: dict, folder) -> dict:
    """The request must have every matrix that it needs, or VROOM would ask a routing server."""
    vroom = pytest.importorskip("vroom")
    assert all("distances" in matrices for matrices in request["matrices"].values())
    (path := folder / "for-vroom.json").write_text(json.dumps(request))
    solution = vroom.Input.from_json(path).solve(exploration_level=1, nb_threads=1)
    solution._distances = True  # pyvroom sets this only for matrices given through Python
    return solution.to_dict()


def with_steps(request: dict, answer: dict) -> dict:
    """The request, starting from an answer's routes. VROOM refuses it if they break a rule."""
    steps = {
        route["vehicle"]: [{"type": s["type"], "id": s["id"]} for s in route["steps"][1:-1]]
        for route in answer["routes"]
    }
    return request | {
        "vehicles": [v | {"steps": steps.get(v["id"], [])} for v in request["vehicles"]]
    }
