"""Densities, census tables, cell ids, and the check of the total."""

import numpy as np
import pyproj
import pytest
import rasterio
import shapely

import minimax
from minimax import InputError, Source
from minimax.model.note_kinds import DENSITY_KINDS, PeopleNote
from minimax.model.plan import Plan
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from minimax.studies.cases import run_case
from minimax.studies.spec import read_study
from tests.common import geodesic_distances
from tests.readers.people_samples import (
    NAMES,
    PEOPLE,
    REGION,
    VALE,
    WARDS,
    about,
    frame,
    has,
    read,
    table,
    total,
)
from tests.readers.test_people import write_grid
from tests.samples import true_area

TRACTS = ["01001020100", "01001020200", "01003020100", "01003010200"]
CODED = frame(WARDS, OBJECTID=[4, 3, 2, 1], name=NAMES, GEOID=TRACTS)
DOUBTS = PeopleNote.TOO_FEW_PEOPLE, PeopleNote.TOO_MANY_PEOPLE, PeopleNote.ONLY_WEIGHTS


@pytest.fixture(autouse=True)
def few_samples(monkeypatch):
    monkeypatch.setattr("minimax.readers.people.spreading.SAMPLES", 4000)
    monkeypatch.setattr("minimax.readers.people.grids.FEWEST_POINTS", 4000)


def even_grid(path, unit="", description=""):
    write_grid(path, np.full((5, 8), 100.0), "EPSG:4326", -0.9, 51.7, 0.1)
    with rasterio.open(path, "r+") as grid:
        grid.units, grid.descriptions = [unit], [description]
    return path


def in_wards(people):
    return [people.people[shapely.contains_xy(x, *people.coordinates.T)].sum() for x in WARDS]


@pytest.mark.parametrize(
    ("column", "km2"),
    [
        *[(x, 1) for x in ("population_km2", "Einwohner je km²", "hab/km2", "PopDens", "densité")],
        *[(x, 1) for x in ("Bevölkerungsdichte", "人口密度", "persons per sq km", "ab_kmq")],
        *[(x, 0.01) for x in ("persons_per_hectare", "Density (per ha)", "EW_HA")],
        *[(x, 1.609344**2) for x in ("POP10_SQMI", "people per square mile")],
    ],
)
def test_a_columns_name_settles_a_density_and_its_unit(column, km2):
    areas = frame([VALE], **{column: [10], "area_km2": [3], "housing_density": [7]})
    assert total(areas) == pytest.approx(10 * true_area(VALE) / km2, rel=1e-4)


def test_a_count_comes_before_a_density_unless_densities_are_asked_for():
    areas = frame([VALE], pop_1km2=[500], population=[500], pop_density=[10])
    assert total(areas) == total(areas, column="pop_1km2") == about(500)
    assert total(areas, density=True) == pytest.approx(10 * true_area(VALE), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "unit", "description", "given", "km2"),
    [
        ("vale_density.tif", "", "", None, 1),
        ("gbr_pd_2020_1km.tif", "", "", None, 1),
        ("GBR_pph_v2b_2020.tif", "", "", None, 0.01),
        ("people.tif", "persons per km2", "", None, 1),
        ("people.tif", "people/ha", "population density", None, 0.01),
        ("people.tif", "", "Population density", None, 1),
        ("people.tif", "", "", True, 1),
        ("people_1km2.tif", "", "", None, None),
        ("density.tif", "people per pixel", "", None, None),
        ("density.tif", "", "", False, None),
    ],
)
def test_a_grid_is_of_densities_by_its_band_its_name_or_the_option(
    tmp_path, name, unit, description, given, km2
):
    people = read(even_grid(tmp_path / name, unit, description), density=given)
    assert people.people.sum() == pytest.approx(100 * true_area(VALE) / km2 if km2 else 4000, 1e-3)
    assert has(people, *DENSITY_KINDS) == bool(km2)


def test_densities_at_the_points_of_a_grid_have_cells_and_scattered_ones_are_refused():
    cells = [(x, y) for x in np.arange(-0.85, -0.1, 0.1) for y in np.arange(51.25, 51.7, 0.1)]
    lines = [f"{x:.4f},{y:.4f},100" for x, y in cells]
    xyz = table("X,Y,Z", *lines, name="gbr_pd_2020_1km_ASCII_XYZ.csv")
    assert total(xyz) == pytest.approx(100 * true_area(VALE), rel=1e-3)
    x, y = np.random.default_rng(0).uniform([-0.9, 51.2], [-0.1, 51.7], (40, 2)).T
    with pytest.raises(InputError, match="no grid"):
        read({"lon": x, "lat": y, "density": np.ones(40)})


def test_a_total_far_from_the_towns_is_doubted(tmp_path):
    low = read(even_grid(tmp_path / "people.tif"))
    assert has(low, PeopleNote.TOO_FEW_PEOPLE) and "use population_density" in low.notes[-1]
    assert has(read(frame([VALE], pop=[3e9])), PeopleNote.TOO_MANY_PEOPLE)
    assert not has(read(frame([VALE], pop=[6e6])), *DOUBTS)
    assert not has(read(frame([VALE], infants=[3e5]), column="infants"), *DOUBTS)
    shares = read(frame(WARDS, weight=[0.1, 0.2, 0.3, 0.4]))
    assert has(shares, PeopleNote.ONLY_WEIGHTS) and not has(shares, PeopleNote.TOO_FEW_PEOPLE)


@pytest.mark.parametrize(
    ("place", "count"), [("london:1", 3000), ("tokyo:0.3", 50), ("dhaka:2", 9e5)]
)
def test_a_tiny_region_is_not_held_against_its_whole_metropolis(place, count):
    region = minimax.load_region(f"around:{place}")
    longitude, latitude = region.from_map([0, 0]).T
    assert not has(read({"lon": longitude, "lat": latitude, "pop": [count]}, region), *DOUBTS)


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("id", str),
        ("fips", int),
        ("fips", lambda x: float(x)),
        ("GEO_ID", lambda x: f"1400000US{x}"),
        ("GISJOIN", lambda x: f"G{x[:2]}0{x[2:5]}0{x[5:]}"),
        ("dcid", lambda x: f"geoId/{x}"),
        ("tract,county,state", lambda x: f"{int(x[5:])},{int(x[2:5])},{int(x[:2])}"),
        ("a,b,c", lambda x: f"{x[:2]},{x[2:5]},{x[5:]}"),
        ("ward", lambda x: NAMES[TRACTS.index(x)].upper()),
        ("OBJECTID,key", lambda x: f"{TRACTS.index(x) + 1},{x}"),
    ],
)
def test_a_table_finds_its_areas_by_the_values_of_a_code(header, code):
    lines = [f"{code(x)},{count}" for x, count in zip(TRACTS, PEOPLE, strict=True)]
    people = read(table(f"{header},population", *lines[::-1]), areas=CODED)
    assert in_wards(people) == pytest.approx(PEOPLE, rel=0.01)


def test_a_download_with_two_headers_is_joined_and_what_has_no_partner_is_counted():
    census = table(
        '"GEO_ID","NAME","B01003_001E","B01003_001M",',
        '"Geography","Geographic Area Name","Estimate!!Total","Margin of Error!!Total",',
        '"0400000US01","Alabama","6000","*****",',
        *(
            f'"1400000US{x}","Tract {x}","{n}","12",'
            for x, n in zip(TRACTS[:3], PEOPLE, strict=False)
        ),
    )
    people = read(census, areas=CODED)
    assert in_wards(people) == pytest.approx([*PEOPLE[:3], 0], rel=0.01)
    said = " ".join(people.account)
    assert "1 whose code is that of no area, such as '0400000US01'" in said
    assert f"1 with no row in the table, such as '{TRACTS[3]}'" in said
    assert total(census, areas=CODED, column="Margin of Error!!Total") == about(36)


def test_areas_that_share_a_code_share_its_people():
    areas = frame(WARDS, district=["S", "S", "N", "N"])
    people = read(table("district,population", "S,3000", "N,7000"), areas=areas)
    assert in_wards(people) == pytest.approx([1500, 1500, 3500, 3500], rel=0.02)


def test_numbers_that_agree_by_chance_are_no_code():
    with pytest.raises(InputError, match="No column of table has the codes"):
        read(table("zip,floors,population", "30301,1,5", "30302,2,6", "30303,3,7"), areas=CODED)
    with pytest.raises(InputError, match="two ways"):
        read(table("a,b,pop", f"{TRACTS[0]},Birch,5", f"{TRACTS[1]},Alder,6"), areas=CODED)


CENSUS = "code,population\n" + "".join(f"{x},{n}\n" for x, n in zip(TRACTS, PEOPLE, strict=True))


def test_the_regions_own_file_is_the_default_and_a_plan_keeps_its_codes():
    region = minimax.load_region(frame([shapely.Point(0, 51), *WARDS], GEOID=["hall", *TRACTS]))
    reopened = decode_plan(encode_plan(Plan.of(minimax.evaluate(region, [[-0.5, 51.4]]))))
    for each in region, reopened.brief.region:
        assert in_wards(read(table(CENSUS), each)) == pytest.approx(PEOPLE, rel=0.01)
    one = minimax.load_region(CODED, where="name=Birch")
    assert total(table(CENSUS), one) == about(2000)
    with pytest.raises(InputError, match="population_areas"):
        read(table(CENSUS))


def test_the_areas_take_the_reading_options_as_flags_and_in_a_study(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "census.csv").write_text(CENSUS)
    frame([VALE]).to_file("vale.geojson")
    for layer in "old", "new":
        CODED.to_file("areas.gpkg", layer=layer)
    with pytest.raises(InputError, match="population_areas_layer"):
        read("census.csv", areas="areas.gpkg")
    assert total("census.csv", areas=Source("areas.gpkg", "name=Cedar", "new")) == about(3000)

    (tmp_path / "sites.csv").write_text("lon,lat\n-0.5,51.4\n")
    flags = "--population census.csv --population-areas areas.gpkg --population-areas-layer new"
    ran = cli(
        *f"evaluate vale.geojson --sites sites.csv {flags} --population-density --json".split()
    )
    expected = np.dot(PEOPLE, list(map(true_area, WARDS)))
    assert ran.json["service"]["people"] == pytest.approx(expected, rel=1e-3)
    assert "Note: The table was joined to 4 areas" in ran.err

    (tmp_path / "study.toml").write_text(
        'regions = ["vale.geojson"]\nn = 1\nmethods = ["principal-points"]\n[inputs]\n'
        'population = "census.csv"\npopulation_density = true\n'
        'population_areas = "areas.gpkg"\npopulation_areas_layer = "new"\n'
    )
    monkeypatch.chdir(tmp_path.parent)
    (case,), _ = read_study(tmp_path / "study.toml")
    notes = run_case(case)["notes"]
    assert "joined to 4 areas" in notes and "per km²" in notes


@pytest.mark.parametrize(
    ("cell", "side"),
    [
        ("CRS3035RES1000mN3200000E3590000", 1000),
        ("UK_CRS3035RES200mN3200000E3590000", 200),
        ("1kmN3200E3590", 1000),
        ("10kmN320E359", 10_000),
        ("100mN32000E35900", 100),
        ("250mN320000E359000", 250),
        ("5kmE3590N3200", 5000),
    ],
)
def test_a_cell_id_gives_the_corner_and_the_size_of_a_square(cell, side):
    people = read(table("GRD_ID,TOT_P", f"{cell},700", "1kmN2000E5000,9", "UK_unallocated,5"))
    x, y = pyproj.Transformer.from_crs(4326, 3035, always_xy=True).transform(*people.coordinates.T)
    assert people.people.sum() == about(700)
    square = [3_590_000, 3_200_000, 3_590_000 + side, 3_200_000 + side]
    assert [x.min(), y.min(), x.max(), y.max()] == pytest.approx(square, abs=side / 30)


@pytest.mark.parametrize(("seed", "crs"), list(enumerate(["EPSG:4326", "EPSG:3857", "EPSG:27700"])))
def test_one_population_in_every_form_gives_one_total_and_one_mean(tmp_path, crs, seed):
    random = np.random.default_rng(seed)
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    west, north = project.transform(*random.uniform([-0.8, 51.58], [-0.7, 51.62]))
    step = random.uniform(0.8, 1.2) * (0.012 if crs == "EPSG:4326" else 1200)
    counts = random.integers(0, 2000, random.integers(9, 14, 2))
    row, column = np.indices(counts.shape).reshape(2, -1)
    x, y = west + step * (column + 0.5), north - step * (row + 0.5)
    cells = frame(shapely.box(x - step / 2, y - step / 2, x + step / 2, y + step / 2), crs)
    in_degrees = cells.to_crs(4326)
    densities = counts / np.reshape(list(map(true_area, in_degrees.geometry)), counts.shape)
    codes = [f"{number:06}" for number in random.choice(10**5, counts.size, replace=False)]
    sites = random.uniform([-0.9, 51.2], [-0.1, 51.4], (3, 2))
    centres = np.column_stack(project.transform(x, y, direction="INVERSE"))
    nearest = geodesic_distances(centres, sites).min(axis=1)

    for values, is_density in (counts, False), (densities, True):
        grid = write_grid(tmp_path / "a.tif", values.astype(float), crs, west, north, step)
        values = values.ravel()
        order = random.permutation(len(values))
        census = {"key": np.array(codes, int)[order], "pop": values[order]}
        for data, options in [
            (grid, {}),
            ({"x": x, "y": y, "pop": values}, {"crs": crs}),
            (cells.assign(pop=values), {}),
            (in_degrees.assign(pop=values), {}),
            (census, {"areas": cells.assign(code=codes)}),
        ]:
            people = read(data, density=is_density, **options)
            distances = REGION.nearest(people.coordinates, sites)[0]
            assert people.people.sum() == pytest.approx(counts.sum(), rel=2e-3)
            assert np.average(distances, weights=people.people) == pytest.approx(
                np.average(nearest, weights=counts.ravel()), rel=2e-3
            )
