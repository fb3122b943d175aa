"""Files from the browser, a chunk at a time.

The stock widgets check sizes only in the browser. Here the server counts each chunk, and the
browser sends the next only when asked, so a large file leaves room for other messages.
"""

import base64
import io
from collections.abc import Callable
from typing import Any

from minimax.errors import InputError
from minimax.readers.limits import MAX_FILES, MAX_UPLOAD

#: A longer name loses its beginning, and so keeps its extension.
LONGEST_NAME = 200


class Transfer:
    """Puts together the files that transfer.js sends.

    It calls `on_files({name: bytes})` when all of them are whole, or else `on_refused`.
    """

    def __init__(
        self,
        on_files: Callable[[dict[str, bytes]], None],
        on_refused: Callable[[InputError], None],
        limit: int = MAX_UPLOAD,
    ) -> None:
        self._on_files, self._on_refused, self._limit = on_files, on_refused, limit
        self._files: dict[str, io.BytesIO] | None = None

    def receive(self, message: dict[str, Any]) -> bool:
        """Take one message from the browser, and say whether to send the next."""
        try:
            whole = self._take(message)
        except (KeyError, IndexError, TypeError, ValueError) as error:
            self._files = None
            broken = InputError("The upload was interrupted. Try again.")
            self._on_refused(error if isinstance(error, InputError) else broken)
            return False
        if whole:
            self._on_files(whole)
        return self._files is not None

    def _take(self, message: dict[str, Any]) -> dict[str, bytes] | None:
        step, files = message["step"], self._files
        if step == "begin":
            self._check(message["size"])
            self._files = {}
        elif files is None:
            return None
        elif step == "file":
            name = str(message["name"]).replace("\\", "/").rpartition("/")[2][-LONGEST_NAME:]
            if name in files:
                raise InputError(f"Two of the files are called {name}. Load one of them.")
            if len(files) == MAX_FILES:
                raise InputError(f"Load at most {MAX_FILES:,} files together. Join some of them.")
            files[name] = io.BytesIO()
        elif step == "chunk":
            chunk = base64.b64decode(message["data"], validate=True)
            self._check(len(chunk) + sum(file.tell() for file in files.values()))
            list(files.values())[-1].write(chunk)
        elif step == "end":
            self._files = None
            return {name: file.getvalue() for name, file in files.items()}
        else:
            raise InputError("The browser could not read that. If it is a folder, zip it first.")
        return None

    def _check(self, size: int) -> None:
        if size > self._limit:
            raise InputError(
                f"The upload is over the limit of {self._limit / 2**20:,.0f} MB. "
                "Zip it, or export only the part that you need."
            )
