"""Requests to a desk on loopback, with every header in the test's hands."""

import http.client
import json
from dataclasses import dataclass
from urllib.parse import urlencode

TOKEN = "a-token-of-more-than-twenty-characters"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        return json.loads(self.text)

    @property
    def cookie(self):
        """The header that brings back its session."""
        return {"Cookie": self.headers["Set-Cookie"].split(";")[0]}


def ask(served, method, path, headers=None, body=None):
    """A dict or a list goes as JSON."""
    if isinstance(body, dict | list):
        body, headers = json.dumps(body), {"Content-Type": "application/json"} | (headers or {})
    connection = http.client.HTTPConnection("127.0.0.1", served.port, timeout=120)
    try:
        connection.request(method, path, body, headers or {})
        reply = connection.getresponse()
        return Reply(reply.status, reply.headers, reply.read().decode())
    finally:
        connection.close()


def sign_in(served, headers=None, **fields):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    return ask(served, "POST", "/login", form | (headers or {}), urlencode(fields))
