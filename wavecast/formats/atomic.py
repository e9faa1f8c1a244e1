"""Writing a file so that it is either whole or not there."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wavecast.errors import RunError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report a full disk, or any other failure to write, as a RunError."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or f"{error}. Is the disk full?"
        raise RunError(f"{path}: cannot be written: {cause}") from None


def flush_to_disk(path: Path) -> None:
    """Make a file, or a folder's list of files, outlast a power cut."""
    with suppress(PermissionError):  # Windows cannot open a folder
        descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write to, which takes the place of `path` if the block succeeds."""
    draft = path.with_name(f".{path.name}.unfinished")
    try:
        with writing(path):
            draft.unlink(missing_ok=True)
            yield draft
            flush_to_disk(draft)
            draft.replace(path)
            flush_to_disk(path.parent)
    finally:
        with suppress(OSError):
            draft.unlink()
