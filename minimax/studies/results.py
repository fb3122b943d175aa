"""A study's folder: one file for each case as it ends, and the tables and charts made of them."""

import json
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from minimax.errors import InputError
from minimax.model.source import FilePath
from minimax.model.units import KM, PLAIN
from minimax.studies.cases import Case, Result
from minimax.text import printable
from minimax.writers.disk import replace_file
from minimax.writers.spreadsheets import to_csv

if TYPE_CHECKING:
    import pandas as pd

VERSION = 1
FIGURES = "radius", "unit", "exact", "mean_distance", "seconds", "notes", "error"
#: These have a column only if some case has them.
PLANNING_FIGURES = (
    *("goal", "max_radius", "people_mean_distance", "share_within", "closed"),
    *("closure_error", "mean_map_error", "largest_map_error"),
)
#: So do these, which have a value for each site.
SITE_COLUMNS = "station", "id", "phase"
COARSE_COUNTY = "Made on an earlier, coarser outline. Delete its case file to run it on today’s."


def _csv(rows: Sequence[dict[str, Any]]) -> bytes:
    names = dict.fromkeys(name for row in rows for name in row)
    return to_csv({name: [row.get(name) for row in rows] for name in names})


class ResultFolder:
    """The stored results of some cases, and the tables and charts made of them."""

    def __init__(self, folder: FilePath, cases: Sequence[Case]) -> None:
        self.folder, self.cases = Path(folder), cases
        try:
            (self.folder / "cases").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Could not make the folder {folder} ({error.strerror}). Choose another output."
            ) from None

    def _path(self, case: Case) -> Path:
        return self.folder / "cases" / f"{case.key}.json"

    def get(self, case: Case) -> Result | None:
        try:
            stored = json.loads(self._path(case).read_bytes())
            version, result = stored["version"], stored["result"]
        except (OSError, ValueError, KeyError, TypeError):
            return None
        if version != VERSION:
            raise InputError(
                f"{self.folder} is from a newer release. Upgrade, or choose another output."
            )
        return result

    def finished(self, case: Case) -> bool:
        """A failed case is not: its cause may have been mended."""
        return "sites" in (self.get(case) or {})

    def put(self, case: Case, result: Result) -> None:
        stored = {
            "version": VERSION,
            "case": self._about(case),
            "options": case.options,
            "result": result,
        }
        replace_file(self._path(case), json.dumps(stored).encode())

    @staticmethod
    def _about(case: Case) -> dict[str, Any]:
        keys = "method", "n", "q", "seed"
        return {"case": case.key, "region": case.place.name} | {k: getattr(case, k) for k in keys}

    def summarise(self) -> "pd.DataFrame":
        """Write results.csv, designs.csv and the charts, and return the first."""
        import pandas as pd

        rows, sites, titles = [], [], []
        for case in self.cases:
            if (result := self.get(case)) is not None:
                about, places = self._about(case), result.get("places", [])
                # Cases from before the atlas have no places, and were made on coarser counties.
                if "sites" in result and not places and result["sites"] and case.place.is_us_county:
                    result["notes"] = f"{result['notes']} {COARSE_COUNTY}".strip()
                more = {key: result[key] for key in PLANNING_FIGURES if result.get(key) is not None}
                for number, radius in enumerate(result.get("phase_radii", []), 1):
                    more[f"radius_after_phase_{number}"] = radius
                rows.append(about | {key: result.get(key) for key in FIGURES} | more)
                titles.append(result.get("title"))
                for number, site in enumerate(result.get("sites", []), 1):
                    row = about | {"site": number} | dict(zip(result["axes"], site, strict=True))
                    if any(places):
                        row["place"] = places[number - 1]
                    row |= {key: result[key][number - 1] for key in SITE_COLUMNS if key in result}
                    sites.append(row)
        table = pd.DataFrame(rows)
        table.attrs["folder"] = str(self.folder)
        if rows:
            replace_file(self.folder / "results.csv", _csv(rows))
        if sites:
            replace_file(self.folder / "designs.csv", _csv(sites))
            self._chart(table.assign(method=titles).dropna(subset="radius"))
        return table

    def _chart(self, table: "pd.DataFrame") -> None:
        if table["n"].nunique() < 2:
            return
        from minimax.plots.interactive.printing import sizes_figure
        from minimax.plots.print.station_map import picture

        if table["q"].nunique() > 1:
            table["method"] += [f", q = {q:g}" if not math.isnan(q) else "" for q in table["q"]]
        (self.folder / "charts").mkdir(exist_ok=True)
        for number, (region, rows) in enumerate(table.groupby("region", sort=False), 1):
            figure = sizes_figure(rows, KM if rows["unit"].iloc[0] else PLAIN)
            figure.suptitle(printable(str(region)), parse_math=False)
            name = re.sub(r"[^a-z0-9]+", "-", f"{number} {region}".lower()).strip("-")[:80]
            replace_file(self.folder / "charts" / f"{name}.png", picture(figure, "png", dpi=120))
