"""Print text that may hold names from a user's file."""

import os
import re
import sys
from typing import TextIO


def say(line: str, stream: TextIO | None = None) -> None:
    """One line, with no control character for a terminal to obey, in any locale."""
    stream = stream or sys.stdout
    line = re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], line)
    encoding = stream.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def silence_output() -> None:
    """Send the rest nowhere once a reader such as `head` has gone, or Python complains at exit."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in sys.stdout, sys.stderr:
        os.dup2(nowhere, stream.fileno())
