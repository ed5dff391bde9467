"""Writing a file that only its owner can read."""

from pathlib import Path

from pipeline.storage.files import replacing


def write_secret(path: Path, text: str) -> None:
    with replacing(path) as file:
        Path(file.name).chmod(0o600)  # before it holds anything
        file.write(text.encode())
