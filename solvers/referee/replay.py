"""Driving a timetable again, with other times at its audits."""

import numpy as np

from solvers.referee.schedule import RESTS, Timetable
from solvers.referee.tasks import POST, Call


def replay(timetable: Timetable, audits_s: np.ndarray) -> np.ndarray:
    """When each visit but the first starts, by [draw, visit], for audit times by [draw, audit].

    The driver keeps the planned pauses and windows, and starts no day before its planned time.
    Work that the day no longer has room for is done after the rest. A stop that is reached after
    its window is served at once, so that the delay shows.
    """
    duty, audits, starts = timetable.duty, iter(audits_s.T), []
    now, carried = np.zeros(len(audits_s)), np.zeros(len(audits_s))
    for day in timetable.days:
        now, worked = np.maximum(now, day.start_s) + carried, carried
        for step in day.steps:
            task, seconds = duty.tasks[step.task], step.seconds
            if step.action == "work" and isinstance(task, Call):
                waited = np.maximum(0, step.opens - now)
                now, worked = now + waited, worked + waited
                if task.place == POST:
                    seconds = next(audits)
                else:
                    starts.append(now)
            if step.action in RESTS:
                carried = np.maximum(0, worked - max(duty.rules.max_work_s, day.work_s))
                now = now - carried
            now, worked = now + seconds, worked + seconds * (step.action in ("drive", "work"))
    return np.column_stack(starts)
