"""The keys of VROOM's request that Divisa models. Any other is refused by name."""

import json
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainValidator, ValidationError

from solvers.problem.units import HIGHEST_PRIORITY, MOST_LOAD

LARGEST = 2**32 - 1  # of VROOM's times, distances and costs
ALWAYS = [0, LARGEST]
HOUR_S = 3600
_MOST_FAULTS = 5


def _matrix(rows: object) -> np.ndarray:
    if not isinstance(rows, list) or not rows:
        raise ValueError("must be a list of rows")
    for at, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise ValueError(f"must be square, but row {at} is not a list of {len(rows)} values")
        for column, value in enumerate(row):
            if type(value) is not int or not 0 <= value <= LARGEST:
                raise ValueError(
                    f"has {json.dumps(value)} at [{at}][{column}], "
                    f"but must hold whole numbers from 0 to {LARGEST}"
                )
    return np.array(rows, np.int64)


def _in_order(window: list[int]) -> list[int]:
    if window[0] > window[1]:
        raise ValueError(f"is {window}, which ends before it starts")
    return window


Matrix = Annotated[np.ndarray, PlainValidator(_matrix)]
Whole = Annotated[int, Field(ge=0, le=LARGEST)]
Id = Annotated[int, Field(ge=0)]
Amounts = list[Annotated[int, Field(ge=0, le=MOST_LOAD)]]
Priority = Annotated[int, Field(ge=0, le=HIGHEST_PRIORITY)]
Point = Annotated[list[float], Field(min_length=2, max_length=2)]
Window = Annotated[list[Whole], Field(min_length=2, max_length=2), AfterValidator(_in_order)]


class _Object(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Stop(_Object):
    """What a job and each end of a shipment have alike."""

    id: Id
    description: str = ""
    location: Point | None = None
    location_index: Whole | None = None
    setup: Whole = 0
    service: Whole = 0
    setup_per_type: dict[str, Whole] = {}
    service_per_type: dict[str, Whole] = {}
    time_windows: list[Window] = Field([ALWAYS], min_length=1)


class Job(Stop):
    amount: Amounts = []
    delivery: Amounts = []
    pickup: Amounts = []
    skills: list[Whole] = []
    priority: Priority = 0


class Shipment(_Object):
    pickup: Stop
    delivery: Stop
    amount: Amounts = []
    skills: list[Whole] = []
    priority: Priority = 0


class Costs(_Object):
    fixed: Whole = 0
    per_hour: Whole = HOUR_S
    per_task_hour: Whole = 0
    per_km: Whole = 0


class Step(_Object):
    type: Literal["start", "job", "pickup", "delivery", "end"]
    id: Id | None = None


class Vehicle(_Object):
    id: Id
    description: str = ""
    profile: str = "car"
    type: str = ""
    start: Point | None = None
    start_index: Whole | None = None
    end: Point | None = None
    end_index: Whole | None = None
    capacity: Amounts = []
    costs: Costs = Costs()
    skills: list[Whole] = []
    time_window: Window = ALWAYS
    breaks: list[Any] = []
    speed_factor: float = Field(1, ge=0.001, le=5)
    max_tasks: Id | None = None
    max_travel_time: Whole | None = None
    max_distance: Whole | None = None
    steps: list[Step] = []

    @property
    def ticks_per_s(self) -> int:
        """The hundredths of a second that it takes for each second of its matrix."""
        return int(1 / self.speed_factor * 100 + 0.5)

    @property
    def cost_per_hundred_hours(self) -> int:
        """Of its matrix. Unlike its times, this follows every digit of its speed."""
        return int(1 / self.speed_factor * 100 * self.costs.per_hour + 0.5)


class Matrices(_Object):
    durations: Matrix
    distances: Matrix | None = None
    costs: Matrix | None = None


class Body(_Object):
    vehicles: list[Vehicle] = Field(min_length=1)
    jobs: list[Job] = []
    shipments: list[Shipment] = []
    matrices: dict[str, Matrices] = {}
    matrix: Matrix | None = None


def parse_body(text: str) -> Body:
    try:
        return Body.model_validate(json.loads(text, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise ValueError(f"it is not valid JSON at {where} ({error.msg})") from error
    except RecursionError as error:
        raise ValueError("it is nested too deeply to be VROOM's JSON") from error
    except ValidationError as error:
        raise ValueError(listed(_faults(error))) from error


def listed(faults: list[str]) -> str:
    more = len(faults) - _MOST_FAULTS
    return "; ".join(faults[:_MOST_FAULTS] + [f"and {more} more"] * (more > 0))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"one of its objects has the key {key} twice")
        found[key] = value
    return found


def _faults(error: ValidationError) -> list[str]:
    """A key that is not modelled is named once, however many objects have it."""
    unknown: dict[object, str] = {}
    wrong = []
    for fault in error.errors():
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in fault["loc"])
        path = "".join(steps).lstrip(".") or "the request"
        if fault["type"] == "extra_forbidden":
            unknown.setdefault(fault["loc"][-1], f"it uses {path}, which Divisa does not model")
        elif fault["type"] == "missing":
            wrong.append(f"{path} is missing")
        elif fault["type"] == "value_error":
            wrong.append(f"{path} {fault['ctx']['error']}")
        else:
            why = "it should be an object" if fault["type"] == "model_type" else fault["msg"]
            wrong.append(f"{path} is {json.dumps(fault['input']):.40} ({why.lower()})")
    return [*unknown.values(), *wrong]
