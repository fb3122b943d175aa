"""Many runs from one TOML file, on local cores or a Dask cluster. See docs/studies.md."""

from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from minimax.methods.workers import cores
from minimax.model.settings import check
from minimax.model.source import FilePath
from minimax.studies.executors import on_cluster, on_this_machine
from minimax.studies.results import ResultFolder
from minimax.studies.spec import read_study

if TYPE_CHECKING:
    import pandas as pd


def study(
    path: FilePath,
    *,
    output: FilePath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> "pd.DataFrame":
    """Run the cases of a study file that are not done yet, and return a row for each case.

    Results go to the folder `output`, by default beside the file. `workers` processes run them,
    or the Dask cluster at `scheduler`. `progress` is called with the cases done and their total.
    """
    workers = cores() if workers is None else int(check("workers", workers))
    cases, folder = read_study(path)
    stored = ResultFolder(output or folder, cases)
    waiting = [case for case in cases if not stored.finished(case)]
    done = len(cases) - len(waiting)
    if progress:
        progress(done, len(cases))
    results = on_cluster(waiting, scheduler) if scheduler else on_this_machine(waiting, workers)
    try:
        with closing(results):
            for case, result in results:
                stored.put(case, result)
                done += 1
                if progress:
                    progress(done, len(cases))
    finally:  # An interrupted study still gets tables of what it has.
        table = stored.summarise()
    return table
