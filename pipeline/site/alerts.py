"""Telling people that a run failed: on the site's index, and through a webhook."""

import os
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from geodata.errors import InputError
from geodata.language import speaking, tr
from geodata.results.plan import Failure
from pipeline.settings.service import NightlySettings, expanded
from pipeline.site.index import update_index
from pipeline.site.publishing import failure_file
from pipeline.site.webhooks import FORMATS, Alert
from pipeline.storage.files import write_text
from pipeline.workspace.changes import changes_digest
from pipeline.workspace.orders import order_files, orders_digest
from pipeline.workspace.workspace import Day

_MOST_PROBLEMS = 20
_PAUSES_S = (0, 1, 4)


def report_failure(
    day: Day, nightly: NightlySettings, problems: Sequence[str], started: float
) -> list[str]:
    """Returns what went wrong in reporting it. Neither way depends on the other."""
    with speaking(day.settings.language):
        failure, troubles = _failure(day, problems, started), []
        try:
            write_text(failure_file(day.home), failure.model_dump_json())
            update_index(day)
        except (OSError, InputError) as error:
            troubles.append(tr("The failure could not be shown on the index: {cause}", cause=error))
        body = FORMATS[nightly.webhook_format](_alert(day, failure))
        if nightly.webhook and (cause := _post(nightly.webhook, body)):
            troubles.append(tr("The webhook was not reached: {cause}.", cause=cause))
    return troubles


def _failure(day: Day, problems: Sequence[str], started: float) -> Failure:
    told = [problem.replace(f"{day.folder}{os.sep}", "") for problem in problems[:_MOST_PROBLEMS]]
    if more := len(problems) - len(told):
        told.append(tr("And {count:,} more.", count=more))
    orders, changes = _tried(day, started), changes_digest(day)
    return Failure(failed_at=day.now(), problems=tuple(told), orders=orders, changes=changes)


def _tried(day: Day, started: float) -> str | None:
    with suppress(OSError, InputError):
        if all(file.stat().st_ctime < started for file in order_files(day)):
            return orders_digest(day)
    return None


def _alert(day: Day, failure: Failure) -> Alert:
    facts = {"workspace": day.folder.name, "date": day.date.isoformat(), "scenario": day.scenario}
    fields = facts | {"date": day.date}
    heading = tr("Divisa could not plan {date} ({scenario}) for {workspace}:", **fields)
    return Alert(heading, failure.problems, facts)


def _post(address: str, body: dict[str, Any]) -> str | None:
    """The address is a secret, so no message repeats it."""
    import requests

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
        cause = None if reply.status_code < 300 else tr("status {code}", code=reply.status_code)
        if reply.status_code < 500 and reply.status_code != 429:
            break
    return cause
