"""The `minimax` command."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from minimax.cli.notes import FORMATTER
from minimax.cli.parser import make_parser
from minimax.cli.terminal import say, silence_output
from minimax.errors import InputError
from minimax.methods import calls


def main(argv: Sequence[str] | None = None) -> int:
    status = _run(argv)
    if argv is None and calls.any_running():  # Python would wait for what Ctrl-C has left behind.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    return status


def _run(argv: Sequence[str] | None) -> int:
    arguments = vars(make_parser().parse_args(argv))
    command = arguments.pop("command")
    try:
        # Imported late, so that help and usage errors are instant.
        if command == "serve":
            from minimax.cli.serve import serve

            serve(**arguments)
        else:
            # Imports make no garbage, so searching them for it, now and at exit, is time lost.
            gc.disable()
            from minimax.cli import commands

            if argv is None:
                gc.freeze()
            gc.enable()

            status = getattr(commands, command)(**arguments)
            sys.stdout.flush()
            return status or 0
    except InputError as error:
        say(f"minimax: error: {FORMATTER.explain(error)}", sys.stderr)
        return 2
    except BrokenPipeError:
        silence_output()
        return 141  # As a shell reports a program that SIGPIPE ended.
    except KeyboardInterrupt:
        return 130
    return 0
