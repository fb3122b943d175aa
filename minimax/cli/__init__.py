"""The `minimax` command."""

import sys
from collections.abc import Sequence

from minimax.cli.parser import make_parser
from minimax.cli.terminal import say
from minimax.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    arguments = vars(make_parser().parse_args(argv))
    command = arguments.pop("command")
    try:
        # Imported late, so that help and usage errors are instant.
        if command == "serve":
            from minimax.cli.serve import serve

            serve(**arguments)
        else:
            from minimax.cli import commands

            getattr(commands, command)(**arguments)
    except InputError as error:
        say(f"minimax: error: {error}", sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
