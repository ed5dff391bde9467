"""Telling people that a run failed: on the site's index, and through a webhook."""

import os
import time
from collections.abc import Sequence
from contextlib import suppress

import requests

from geodata.errors import InputError
from geodata.results.plan import Failure
from pipeline.settings.service import NightlySettings, expanded
from pipeline.site.index import update_index
from pipeline.site.publishing import failure_file
from pipeline.storage.files import write_text
from pipeline.storage.store import digest_of
from pipeline.workspace.origin import now
from pipeline.workspace.workspace import Day

_MOST_PROBLEMS = 20
_PAUSES_S = (0, 1, 4)


def report_failure(
    day: Day, nightly: NightlySettings, problems: Sequence[str], started: float
) -> list[str]:
    """Returns what went wrong in reporting it. Neither way depends on the other."""
    told = [problem.replace(f"{day.folder}{os.sep}", "") for problem in problems[:_MOST_PROBLEMS]]
    told += [f"And {len(problems) - len(told):,} more."] * (len(problems) > len(told))
    failure = Failure(failed_at=now(day), problems=tuple(told), orders=_tried(day, started))
    troubles = []
    try:
        write_text(failure_file(day.home), failure.model_dump_json())
        update_index(day)
    except (OSError, InputError) as error:
        troubles.append(f"The failure could not be shown on the index: {error}")
    if nightly.webhook and (cause := _post(nightly.webhook, day, failure)):
        troubles.append(f"The webhook was not reached: {cause}.")
    return troubles


def _tried(day: Day, started: float) -> str | None:
    with suppress(OSError, InputError):
        path = day.path(day.settings.clients.path)
        return digest_of(path) if path.stat().st_ctime < started else None
    return None


def _post(address: str, day: Day, failure: Failure) -> str | None:
    """The address is a secret, so no message repeats it."""
    heading = f"Divisa could not plan {day.date} ({day.scenario}) for {day.folder.name}:"
    body = {
        "text": "\n".join([heading, *failure.problems]).replace("<", "\u2039"),  # a chat's markup
        "workspace": day.folder.name,
        "date": day.date.isoformat(),
        "scenario": day.scenario,
        "problems": failure.problems,
    }
    cause = None
    for pause_s in _PAUSES_S:
        time.sleep(pause_s)
        try:
            reply = requests.post(expanded(address), json=body, timeout=10, allow_redirects=False)
        except InputError as error:
            return str(error)
        except requests.RequestException as error:
            cause = type(error).__name__
            continue
        cause = None if reply.status_code < 300 else f"status {reply.status_code}"
        if reply.status_code < 500 and reply.status_code != 429:
            break
    return cause
