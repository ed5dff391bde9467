"""The shortest legal schedule by trying every choice at every tick of a coarse clock.

It knows nothing of labels. A state is the task, its progress, and the driver's four counts.
"""

from solvers.problem import DAY_S, NEVER
from solvers.referee.tasks import Drive


def shortest_on_grid(duty, tick, days=4):
    """The least (duration, return), or None. Every time in the duty is a multiple of the tick."""
    rules, tasks = duty.rules, [task for task in duty.tasks if task != Drive(0)]
    shift = duty.shift_start_s % DAY_S * rules.day_starts_at_shift
    at = {}  # by time: for each state, the latest departure that reaches it
    results = []
    sleeps, longest_day_s = rules.sleeps, rules.longest_day_s

    def reach(time, left, task, done, worked, span, driven, since_meal, paused=False):
        if not sleeps:
            worked = span = 0
        if worked > rules.max_work_s or (span > longest_day_s and not paused):
            return
        if driven > rules.max_driving_s or since_meal > rules.meal_after_s:
            return
        driven *= rules.max_driving_s < NEVER
        since_meal *= rules.meal_after_s < NEVER
        state = (task, done, worked, span, driven, since_meal, paused)
        states = at.setdefault(time, {})
        states[state] = max(left, states.get(state, left))

    resting = {}  # by (task, done): when each rest there may end, and its departure
    for now in range(duty.first_departure_s, days * DAY_S, tick):
        if now % DAY_S >= shift:
            if now < max(duty.first_departure_s, duty.horizon_s) + DAY_S:  # days then repeat
                reach(now, now, 0, 0, 0, 0, 0, 0)
            for (task, done), rests in resting.items():
                if lefts := [left for ready, left in rests.items() if ready <= now]:
                    reach(now, max(lefts), task, done, 0, 0, 0, 0)
        pending = dict(at.pop(now, {}))
        best = min(results, default=(NEVER,))[0]
        while pending:
            (task, done, worked, span, driven, since_meal, paused), left = pending.popitem()
            if task == len(tasks):
                results += [(now - left, now)] * (now <= duty.shift_end_s)
                continue
            if now - left >= best:
                continue
            if sleeps:
                rests = resting.setdefault((task, done), {})
                tomorrow = ((now - span) // DAY_S + 1) * DAY_S * rules.day_starts_at_shift
                ready = max(now + rules.daily_rest_s, tomorrow)
                rests[ready] = max(left, rests.get(ready, left))
            counts = (worked + tick, span + tick)
            if not paused and rules.max_driving_s < NEVER:
                pause = rules.break_s
                reach(now + pause, left, task, done, worked, span + pause, 0, since_meal, True)
            if not paused and rules.meal_after_s < NEVER:
                reach(now + rules.meal_s, left, task, done, worked, span + rules.meal_s, 0, 0, True)
            if isinstance(todo := tasks[task], Drive):
                onward = (task + 1, 0) if done + tick == todo.drive_s else (task, done + tick)
                reach(now + tick, left, *onward, *counts, driven + tick, since_meal + tick)
                continue
            reach(now + tick, left, task, 0, *counts, driven, since_meal + tick, paused)
            if next(todo.hours.from_(now), (NEVER,))[0] <= now:
                work = todo.work_s
                counts = (worked + work, span + work, driven, since_meal + work)
                reach(now + work, left, task + 1, 0, *counts)
                pending |= at.pop(now, {})
    return min(results, default=None)
