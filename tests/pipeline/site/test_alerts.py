"""What each chat service is sent when a plan fails, caught on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import get_args

import pytest

from pipeline.settings.service import NightlySettings
from pipeline.site.alerts import report_failure
from pipeline.site.webhooks import FORMATS
from pipeline.workspace.workspace import Workspace
from tests.scenes import write_workspace

PROBLEM = "row 2: '<!channel> @all *x* [a](b)' is not a number."


@pytest.fixture
def sent(tmp_path):
    def post(setting, problems=(PROBLEM,)):
        bodies = []

        class Chat(BaseHTTPRequestHandler):
            def do_POST(self):
                bodies.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
                self.send_response(204)
                self.end_headers()

        with HTTPServer(("127.0.0.1", 0), Chat) as server:
            threading.Thread(target=server.handle_request, daemon=True).start()
            extra = f'nightly.webhook = "http://127.0.0.1:{server.server_port}"\n{setting}'
            day = Workspace.open(write_workspace(tmp_path, extra=extra)).day()
            assert report_failure(day, day.settings.nightly, problems, 0) == []
        return bodies[0]

    return post


def test_the_default_is_the_json_that_programs_read(sent):
    body = sent("")
    assert list(body) == ["text", "workspace", "date", "scenario", "problems"]
    assert body["problems"] == [PROBLEM]


def test_teams_gets_a_card_of_plain_text(sent):
    body = sent('nightly.webhook_format = "teams"')
    (attachment,) = body["attachments"]
    assert body["type"] == "message"
    assert attachment["contentType"] == "application/vnd.microsoft.card.adaptive"
    assert attachment["content"]["type"] == "AdaptiveCard"
    heading, problem = (block["inlines"][0] for block in attachment["content"]["body"])
    assert heading["text"].startswith("Divisa could not plan")
    assert problem == {"type": "TextRun", "text": PROBLEM.replace("<", "\u2039")}


def test_discord_gets_at_most_2000_characters_and_no_markup(sent):
    body = sent('nightly.webhook_format = "discord"', [PROBLEM, "\U0001f69a" * 3000])
    assert body["allowed_mentions"] == {"parse": []}
    assert r"\*x\* \[a\](b)" in body["content"]
    assert 1990 < len(body["content"].encode("utf-16-le")) / 2 <= 2000


def test_slack_gets_no_mention(sent):
    text = sent('nightly.webhook_format = "slack"')["text"]
    assert "is not a number" in text
    assert "<!channel" not in text
    assert "@all" not in text


@pytest.mark.parametrize("service", ["google_chat", "telegram"])
def test_services_that_refuse_unknown_fields_get_only_text(sent, service):
    assert list(sent(f'nightly.webhook_format = "{service}"')) == ["text"]


def test_every_format_that_can_be_set_exists():
    assert set(get_args(NightlySettings.model_fields["webhook_format"].annotation)) == set(FORMATS)
