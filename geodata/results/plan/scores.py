"""What a plan is compared with: the solvers' attempts, other routes, and chance."""

from geodata.results.plan.totals import Record, Totals


class Estimate(Record):
    """A mean over mornings, and half the width of its 95% confidence interval."""

    cost: float
    margin: float
    missed: float  # clients who order and fit on no route
    mornings: int | None  # sampled; None if every one was weighed


class Expected(Estimate):
    """What standing routes will cost, beside two simpler ways to plan."""

    ignoring: Estimate | None = None  # the uncertain clients until they order
    skipping: Estimate | None = None  # those who do not order, on routes through all


class Attempt(Record):
    """One solver's result as the referee scored it. `error` says why there is none."""

    solver: str
    seconds: float = 0
    iterations: int = 0
    trucks: int | None = None
    unserved: int | None = None
    totals: Totals | None = None
    error: str | None = None
    note: str | None = None  # what the solver could not model, and what was done about it
    bound: float | None = None
    optimal: bool = False
    expected: Estimate | None = None


class Late(Record):
    id: str
    name: str
    late_s: int


class StopOutlook(Record):
    id: str
    name: str
    start_s: tuple[int, int, int]
    on_time: float


class Outlook(Record):
    """A route when audit times vary. Times are the 10th, 50th and 90th percentiles."""

    vehicle: str
    end_s: tuple[int, int, int]
    in_shift: float
    stops: tuple[StopOutlook, ...]  # its clients


class Baseline(Attempt):
    """Other routes for the same orders, scored as they are, to compare the plan with."""

    violations: int = 0  # the rules that they break
    late: tuple[Late, ...] = ()
    moved: int | None = None  # the clients that the plan puts on another truck
