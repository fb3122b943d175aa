import json
from types import SimpleNamespace

import pytest

from minimax.cli import main


@pytest.fixture
def cli(capsys):
    """Run the command in this process; `.json` is what it printed under --json."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as exit:
            status = exit.code
        out, err = capsys.readouterr()
        printed = json.loads(out) if "--json" in arguments and out else None
        return SimpleNamespace(status=status, out=out, err=err, json=printed)

    return run
