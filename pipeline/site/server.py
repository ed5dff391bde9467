"""Serves the published site on loopback, and nothing else of the workspace."""

from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, BinaryIO

LOOPBACK = "127.0.0.1"


def site_server(site: Path, port: int) -> ThreadingHTTPServer:
    return ThreadingHTTPServer((LOOPBACK, port), partial(_Pages, directory=str(site.resolve())))


class _Pages(SimpleHTTPRequestHandler):
    timeout = 60

    def send_head(self) -> BinaryIO | None:
        """No link leads out of the site, no hidden file is shown, and no folder is listed."""
        try:
            path = Path(self.translate_path(self.path))
            path = (path / "index.html" if path.is_dir() else path).resolve()
            is_shown = not any(part[0] == "." for part in path.relative_to(self.directory).parts)
        except (ValueError, OSError):
            is_shown = False
        if is_shown and path.is_file():
            return super().send_head()
        self.send_error(HTTPStatus.NOT_FOUND)
        return None

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-store")  # a date may be planned again at any time
        self.send_header("X-Content-Type-Options", "nosniff")
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        pass
