"""Millions of hourly readings, and a file past the limit."""

import tempfile
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np

import minimax
from benchmarks.common import peak_megabytes, plain_run, row, timed
from benchmarks.reading import ratio_row
from minimax.readers.air.readings import read_readings
from minimax.readers.limits import MAX_READINGS

HOURS = 8760


def write_hours(path: Path, rows: int) -> None:
    """A long table with a year of hours for one station after another, in and round Georgia."""
    rng = np.random.default_rng(0)
    hours = np.datetime_as_string(np.datetime64("2023-01-01T00:00") + 60 * np.arange(HOURS))
    with path.open("w") as file:
        file.write("site_id,site_name,latitude,longitude,datetime,parameter,unit,value\n")
        for station, start in enumerate(range(0, rows, HOURS)):
            y, x = rng.uniform([31, -85], [34.5, -82])
            site = f"{station:05},Site {station},{y:.5f},{x:.5f}"
            values = rng.lognormal(2, 0.5, min(HOURS, rows - start)).tolist()
            pairs = zip(hours.tolist(), values, strict=False)
            file.writelines(f"{site},{hour},pm25,ug/m3,{value:.1f}\n" for hour, value in pairs)


def run() -> None:
    georgia, plain = minimax.load_region("georgia"), plain_run()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hours.csv")

        def is_read() -> bool:
            with suppress(minimax.InputError):
                return read_readings(minimax.Source(path), georgia, {}, None).are_daily
            return False

        seconds = []
        for rows in 500_000, 5_000_000:
            write_hours(path, rows)
            runs = [timed(is_read) for _ in range(3)]
            assert all(was_read for was_read, _ in runs)
            seconds.append(median(taken for _, taken in runs))
        taken = seconds[-1]
        found = f"{taken / plain:.1f} plain runs ({taken:.2f} s)"
        row("Five million hourly rows", found, "≤ 20 plain runs", taken <= 20 * plain)
        peak = peak_megabytes(
            "from minimax.readers.inputs import read_brief\n"
            f"read_brief('georgia', {{'readings': {str(path)!r}}})"
        )
        row("The same: memory", f"{peak:.0f} MB", "< 1,500 MB", peak < 1500)
        ratio_row("Five million rows beside half a million", *seconds)
        write_hours(path, MAX_READINGS + HOURS)
        was_read, taken = timed(is_read)
        found = "read" if was_read else f"refused in {taken:.2f} s"
        row("Past the limit of ten million", found, "refused", not was_read)
