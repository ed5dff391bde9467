"""The routes that a browser opens."""

from fastapi import APIRouter, HTTPException
from fastapi.responses import FileResponse, Response

from geodata import language
from pipeline.desk.rendering import messages_script, static_files

router = APIRouter(include_in_schema=False)

_TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows may know them as plain text


@router.get("/static/messages.js")
def messages() -> Response:
    return Response(messages_script(language.current()), media_type=_TYPES[".js"])


@router.get("/static/{name:path}")
def static(name: str) -> FileResponse:
    if (file := static_files().get(name)) is None:
        raise HTTPException(404)
    headers = {"Cache-Control": "no-cache"}
    return FileResponse(file, headers=headers, media_type=_TYPES.get(file.suffix))
