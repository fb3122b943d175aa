"""Seeded networks, written in every supported form: one radius, and every row accounted for."""

import io
import json
from collections import Counter

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import minimax
from minimax import Source
from minimax.model.note import of_kind
from minimax.model.note_kinds import TableNote
from tests.common import geodesic_radius
from tests.samples import written, zipped

BOX = shapely.box(-85, 31, -82, 34)
REGION = minimax.load_region(BOX, crs=4326)


def csv(frame, **options):
    return {"a.csv": frame.to_csv(index=False, **options).encode()}


def as_json(content):
    return {"a.json": json.dumps(content).encode()}


def layer(table, crs=4326):
    placed = table["lon"].notna()
    points = np.where(placed, shapely.points(table[["lon", "lat"]].to_numpy(float)), None)
    frame = geopandas.GeoDataFrame(table.drop(columns=["lon", "lat"]), geometry=points, crs=4326)
    return frame.to_crs(crs)


def records(table):
    return json.loads(table.to_json(orient="records", double_precision=12))


def split_angles(table):
    parts = {}
    for axis, sides in ("lat", "NS"), ("lon", "EW"):
        minutes, seconds = np.divmod(table[axis].abs() * 3600, 60)
        parts |= {f"{axis}_deg": minutes // 60, f"{axis}_min": minutes % 60, f"{axis}_sec": seconds}
        parts[f"{axis}_dir"] = [sides[int(value < 0)] for value in table[axis]]
    return csv(table.drop(columns=["lon", "lat"]).assign(**parts), float_format="%.10g")


def workbook(table):
    table.to_excel(file := io.BytesIO(), index=False)
    return {"a.xlsx": file.getvalue()}


def projected(table):
    x, y = pyproj.Transformer.from_crs(4326, 32617, always_xy=True).transform(table.lon, table.lat)
    return Source(
        csv(table.drop(columns=["lon", "lat"]).assign(E=x, N=y)), crs=32617, columns="E,N"
    )


def gpx(table):
    marks = (
        f'<wpt lat="{row.lat}" lon="{row.lon}"><name>{row.name}</name><type>{row.status}</type>'
        f"<cmt>{row.use}</cmt></wpt>".replace('"nan"', '""')
        for row in table.itertuples()
    )
    return {"a.gpx": f"<gpx>{''.join(marks)}</gpx>".encode()}


def buildings(table):
    frame = layer(table, 32617)
    return written("a.gpkg", frame.set_geometry(frame.buffer(30, cap_style="square")))


def nested(table, key):
    return [
        {k: v for k, v in row.items() if k not in ("lon", "lat")}
        | {
            key: {"latitude": row["lat"], "longitude": row["lon"]},
            "sensors": [{"id": 1}, {"id": 2}],
        }
        for row in records(table)
    ]


def pairs(table):
    cells = [f"({y}, {x})" if x == x else "" for x, y in zip(table.lon, table.lat, strict=True)]
    return csv(table.drop(columns=["lon", "lat"]).assign(location=cells))


FORMS = {
    "csv": csv,
    "semicolons": lambda t: csv(t, sep=";", decimal=","),
    "zipped tabs": lambda t: {"a.zip": zipped(csv(t, sep="\t"))},
    "unnamed columns": lambda t: csv(t.rename(columns={"lon": "p", "lat": "q"})),
    "split angles": split_angles,
    "pairs": pairs,
    "projected": projected,
    "wkt": lambda t: csv(layer(t).to_wkt(rounding_precision=-1)),
    "workbook": workbook,
    "frame": lambda t: t,
    "geoframe": lambda t: layer(t, 3857),
    "records": lambda t: as_json(records(t)),
    "openaq": lambda t: as_json({"meta": {"found": len(t)}, "results": nested(t, "coordinates")}),
    "sensor.community": lambda t: as_json(nested(t, "location")),
    "purpleair": lambda t: as_json(
        {"fields": list(t), "data": [[*r.values()] for r in records(t)]}
    ),
    "geojson": lambda t: written("a.geojson", layer(t)),
    "shapefile": lambda t: written("a.shp", layer(t, 2240)),
    "geopackage": lambda t: written("a.gpkg", layer(t, 3857)),
    "flatgeobuf": lambda t: written("a.fgb", layer(t), SPATIAL_INDEX="NO"),
    "kmz": lambda t: {"a.kmz": zipped(written("a.kml", layer(t), driver="KML"))},
    "gpx": gpx,
    "buildings": buildings,
}


def messy_network(rng):
    """A table in a random order, its open stations, and how many rows have each flaw."""
    count, flaws = (
        rng.integers(12, 20),
        dict(zip("abcde", rng.integers(0, 3, 5).tolist(), strict=True)),
    )
    good = rng.uniform([-85, 31], [-82, 34], (count, 2)).round(5)

    def rows(points, status="Active", use="air"):
        return [("S", x, y, status, use) for x, y in points]

    table = [
        *rows(good),
        *rows(good[: flaws["a"]]),
        *rows(good[: flaws["b"]] + 0.1, status="Closed"),
        *rows(good[: flaws["c"]] - 0.1, use="water"),
        *rows([(np.nan, np.nan)] * flaws["d"]),
        *rows([(-78.5, 39.5 + k) for k in range(flaws["e"])]),
    ]
    frame = pd.DataFrame(table, columns=["name", "lon", "lat", "status", "use"])
    reasons = "SAME_PLACE", "MARKED_CLOSED", "FILTER", "NO_COORDINATES", "TOO_FAR"
    left_out = {why: n for why, n in zip(reasons, flaws.values(), strict=True) if n}
    return frame.sample(frac=1, random_state=0).reset_index(drop=True), good, left_out


@pytest.mark.parametrize("seed", range(4))
def test_every_form_gives_one_radius_and_accounts_for_every_row(seed):
    table, good, left_out = messy_network(np.random.default_rng(seed))
    truth = geodesic_radius(BOX, good)
    for form, write in FORMS.items():
        where = {"cmt" if form == "gpx" else "use": "air"}
        today = minimax.evaluate(REGION, existing=write(table), existing_where=where)
        assert today.radius == pytest.approx(truth, rel=1e-4), form
        (tally,) = of_kind(today.notes, TableNote.TALLY)
        assert (tally.values["read"], tally.values["used"]) == (len(table), len(good)), form
        assert {x["reason"]: x["count"] for x in tally.values["left_out"]} == left_out, form
        assert len(today.existing) == len(good), form


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.fgb"])
def test_a_region_and_a_population_account_for_every_feature(seed, name):
    rng = np.random.default_rng(seed)
    kinds = {
        "area": lambda k: shapely.box(-85 + k / 10, 32, -84.95 + k / 10, 33),
        "far area": lambda k: shapely.box(-80, 30 + k / 10, -79, 30.05 + k / 10),
        "point": lambda k: shapely.Point(-84, 31.5 + k / 100),
        "line": lambda k: shapely.LineString([(-84, 31), (-83, 32)]),
        "nothing": lambda k: None,
    }
    drawn = ["area", "line", *rng.choice(list(kinds), 20)]
    shapes, count = [kinds[kind](k) for k, kind in enumerate(drawn)], Counter(drawn)
    frame = geopandas.GeoDataFrame({"people": [10] * len(drawn)}, geometry=shapes, crs=4326)
    files = written(name, frame, **({"SPATIAL_INDEX": "NO"} if name == "a.fgb" else {}))
    region = minimax.load_region(files)
    served = minimax.service(minimax.evaluate(REGION, [[-84, 32]]), files)
    used = count["area"] + count["far area"], count["area"] + count["point"]
    assert (region.parts, served.people) == (used[0], pytest.approx(10 * used[1]))
    for (tally, *_), expected in zip((region.notes, served.notes), used, strict=True):
        assert (tally.values["read"], tally.values["used"]) == (len(drawn), expected)
        assert all(entry["count"] > 0 for entry in tally.values["left_out"])
