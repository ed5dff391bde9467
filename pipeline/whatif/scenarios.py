"""A scenario's best routes beside today's."""

from geodata.results.study import Kept, Move, Scenario
from pipeline.planning.case import Case
from pipeline.planning.routes.assignments import Assignments, assignments_of, fit, truck_of
from pipeline.planning.routes.evaluation import evaluate
from pipeline.planning.routes.given import Given
from pipeline.planning.routes.punctuality import late_stops, simulate
from pipeline.whatif.maps import StudyMaps
from pipeline.whatif.situation import Pool, Situation


def compare(
    situation: Situation, pool: Pool, found: list[Assignments], maps: StudyMaps
) -> Scenario:
    case, base = situation.case, (situation.base or situation).case
    best = situation.best(Pool([maps.today, *pool.members]), found)
    assignments = assignments_of(case, best, maps.today)
    before, after = truck_of(maps.today), truck_of(assignments)
    driven, names = (
        fit(case, maps.today) if case is base else (best, [each.vehicle for each in assignments])
    )
    return Scenario(
        **maps.scored(situation, best),
        name=situation.terrain.day.scenario,
        objective=case.settings.objective,
        kept=_kept(situation, base, maps),
        moved=tuple(
            Move(id=c.id, name=c.name, before=before.get(c.id), after=after.get(c.id))
            for c in case.orders.clients
            if before.get(c.id) != after.get(c.id)
        ),
        outlook=tuple(
            simulate(case, route, name)
            for route, name in zip(driven.routes, names, strict=True)
            if case.settings.borders.spread
        ),
    )


def _kept(situation: Situation, base: Case, maps: StudyMaps) -> Kept:
    """Where they break a rule, a stop is late if it misses the window that it has today."""
    case = situation.case
    kept, names = fit(case, maps.today)
    findings = evaluate(case, Given(tuple(names), kept, ())).violations
    promised_s = {
        base.matrix.ids[visit.place]: visit.start_s
        for visits in base.judge(fit(base, maps.today)[0]).schedules
        for visit in visits
    }
    return Kept(
        **maps.scored(situation, kept),
        late=late_stops(case, kept, promised_s) if findings else (),
        violations=tuple(each.message for each in findings if each.rule != "window"),
        blocked=any(each.rule == "no_path" for each in findings),
    )
