import json
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from minimax import load_region
from minimax.cli import main
from minimax.solve import warmup


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Fill the disk cache once, before each worker, server and subprocess compiles for itself."""
    if not hasattr(session.config, "workerinput"):
        beside = "from minimax.solve import warmup; warmup.compile_convex_descent()"
        with subprocess.Popen([sys.executable, "-c", beside]):
            warmup.compile_for(load_region("cube:3").space, ["crowding", "cover", "constrained"])
        # The workers fill the cores already, and idle BLAS threads would spin on them.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The browser tests share one server, and the study tests one finished study."""
    for item in items:
        if item.get_closest_marker("browser"):
            item.add_marker(pytest.mark.xdist_group("browser"))
        elif item.path.name == "test_studies.py":
            item.add_marker(pytest.mark.xdist_group("studies"))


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
