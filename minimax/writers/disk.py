"""Check where a file is to go, and write it so that a failure loses nothing."""

import os
import shutil
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from minimax.errors import InputError
from minimax.model.source import FilePath


def check_format(kind: str, allowed: Sequence[str], called: str) -> None:
    if kind not in allowed:
        listed = ", ".join(f".{name}" for name in allowed)
        raise InputError(f"{called} is not a format for this result. Use one of {listed}.")


def check_target(path: FilePath, allowed: Sequence[str]) -> str:
    """The format that a path asks for; checked before a run, so that no result is wasted."""
    path = Path(path)
    kind = path.suffix.lower().lstrip(".")
    check_format(kind, allowed, path.name)
    if not os.path.isdir(path.parent):
        raise InputError(f"The folder {path.parent} does not exist. Create it or choose another.")
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder. Give the name of a file.")
    return kind


def replace_file(path: FilePath, content: bytes) -> None:
    """Write beside the target and then rename, so that nobody sees half a file."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"Could not write {path} ({error.strerror}). Close it if it is open, "
            "or choose another path."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
