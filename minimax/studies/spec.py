"""Read a study file into cases, naming any mistake before anything runs."""

import difflib
import fnmatch
import itertools
import json
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from minimax.atlas import catalogue
from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD, METHODS, method_options
from minimax.model.boxes import SHAPES
from minimax.model.settings import OPTIONS, Settings, check
from minimax.model.source import FilePath, Source
from minimax.readers.areas.named_regions import bundled
from minimax.readers.areas.read import is_path, name_column, picked_outlines, settle_crs
from minimax.readers.formats.contents import Contents
from minimax.readers.formats.files import decode, gather
from minimax.readers.formats.geotiff import is_tiff_on_disk
from minimax.readers.inputs import BRIEF_KEYWORDS, read_brief
from minimax.readers.limits import MAX_UNPACKED
from minimax.readers.roles import POPULATION_AREAS, READINGS_FROM, READINGS_TO, REGION_ROLE, ROLES
from minimax.studies.cases import Case, Inputs, StudyRegion
from minimax.text import listing

KEYS = "regions", "methods", "n", "q", "seeds", "options", "inputs", "output"
FILE_KEYS = "file", "layer", "where", "crs", "columns", "each", "name"
#: The options that a study varies, or that would leave it no n to vary.
NOT_UNDER_OPTIONS = "n", "radius", "q", "seed", "method"
MAX_CASES = 1_000_000
_KINDS = "US state", "Country", "US county", "Province"


def _known(given: Iterable[str], known: Iterable[str], where: str) -> None:
    known = list(known)
    for key in given:
        if key not in known:
            close = difflib.get_close_matches(key, known, 1)
            hint = f"Did you mean {close[0]}?" if close else f"Use {listing(known, 20)}."
            raise InputError(f"'{key}' is not a key {where}. {hint}")


def _values(content: dict[str, Any], key: str, default: Any = None) -> list[Any]:
    value = content.get(key, default)
    if value is None or value == []:
        example = {"regions": '["georgia"]', "methods": '["mmc-pso"]'}.get(key, "[20, 30]")
        raise InputError(f"{key} is missing or empty. Write it as in {key} = {example}.")
    return value if isinstance(value, list) else [value]


def _options(options: Any) -> dict[str, Any]:
    if not isinstance(options, dict):
        raise InputError("options must be a table. Put them under a line that says [options].")
    known = [name for name in OPTIONS if name not in NOT_UNDER_OPTIONS]
    _known(options, known, "under [options]; n, q and seeds go above it")
    checked = {name: OPTIONS[name].checked(value) for name, value in options.items()}
    # A length keeps its unit, so that a region off Earth refuses it.
    lengths = [name for name in options if OPTIONS[name].is_length]
    return checked | {name: options[name] for name in lengths if isinstance(options[name], str)}


def _inputs(given: Any, folder: Path) -> Inputs:
    if not isinstance(given, dict):
        raise InputError("inputs must be a table. Put them under a line that says [inputs].")
    _known(
        given, sorted(BRIEF_KEYWORDS - REGION_ROLE.keywords | {"min_part_area"}), "under [inputs]"
    )

    def carried(name: Any) -> Any:
        if not isinstance(name, str):
            raise InputError(f"{name} is not a file. Give its path in quotation marks.")
        path = folder / name
        if is_tiff_on_disk(path) and path.stat().st_size > MAX_UNPACKED:
            return path.resolve()
        return gather(path) if is_path(name) or path.is_file() else name

    days = READINGS_FROM.name, READINGS_TO.name
    given = {k: str(x) if k in days and isinstance(x, date) else x for k, x in given.items()}
    keywords = dict(given)
    for role in ROLES.values():
        value = given.get(role.name)
        if (role.several or role.holds == "readings") and isinstance(value, list):
            keywords[role.name] = list(map(carried, value))
        elif value is not None:
            keywords[role.name] = carried(value)
    if POPULATION_AREAS.name in given:
        keywords[POPULATION_AREAS.name] = carried(given[POPULATION_AREAS.name])
    try:
        json.dumps(given)
    except TypeError:
        raise InputError("A date under [inputs] must be in quotation marks.") from None
    return Inputs(keywords)


def _from_file(entry: dict[str, Any], folder: Path) -> Iterator[StudyRegion]:
    _known(entry, FILE_KEYS, "of a region")
    if not isinstance(entry.get("file"), str) or not isinstance(entry.get("where", {}), dict | str):
        raise InputError(
            'Write a region as in { file = "counties.zip", where = { STATE = "13" } }.'
        )
    contents = Contents.of_files(gather(folder / entry["file"]))
    layer, crs, name = (
        None if entry.get(k) is None else str(entry[k]) for k in ("layer", "crs", "name")
    )
    source = Source(entry["file"], entry.get("where"), layer, crs, entry.get("columns"))
    layers, _ = picked_outlines(contents, source)
    for one in layers:
        settle_crs(one, crs, [])
    if not entry.get("each"):
        place = StudyRegion(name or contents.name, tuple(layers), crs)
        place.load()
        yield place
        return
    for one in layers:
        column = name or name_column(one)
        if column is not None and column not in one.columns:
            raise InputError(
                f"There is no column '{column}'. Use one of {listing(list(one.columns), 30)}."
            )
        for row in range(len(one.shapes)):
            label = (one.columns[column][row] if column else "") or f"{one.name} {row + 1}"
            columns = {key: cells[row : row + 1] for key, cells in one.columns.items()}
            feature = one._replace(shapes=one.shapes[row : row + 1], columns=columns)
            yield StudyRegion(label, (feature,), crs)


def _keys_like(pattern: str) -> list[str]:
    """Provinces count only if nothing else matches: "*-mexico" is the counties of New Mexico."""
    listed = sorted(catalogue.entries(), key=lambda each: (_KINDS.index(each.kind), each.label))
    provinces = [each.key for each in listed if each.kind == "Province"]
    others = [*(each.key for each in listed if each.kind != "Province"), *SHAPES]
    for keys in others, provinces:
        found = fnmatch.filter(keys, pattern.lower())
        if found:
            return found
    raise InputError(f"No bundled region matches '{pattern}'. Try \"*-county-georgia\".")


def _places(entry: Any, folder: Path) -> Iterator[StudyRegion]:
    if isinstance(entry, dict):
        yield from _from_file(entry, folder)
    elif not isinstance(entry, str):
        raise InputError(f"{entry} is not a region. Give a name or a file in quotation marks.")
    elif "*" in entry:
        yield from map(StudyRegion, _keys_like(entry))
    elif is_path(entry) or (folder / entry).is_file():
        yield from _from_file({"file": entry}, folder)
    else:
        yield StudyRegion(bundled(entry).key or entry)


def _all_places(entries: list[Any], folder: Path) -> list[StudyRegion]:
    """A bundled region counts once. Features of one name are numbered, since they may differ."""
    places, seen = [], Counter[str]()
    for entry in entries:
        for place in _places(entry, folder):
            seen[place.name] += 1
            if seen[place.name] == 1:
                places.append(place)
            elif place.layers:  # Thirty states have a Washington County.
                places.append(replace(place, name=f"{place.name} ({seen[place.name]})"))
    return places


def _cases(content: dict[str, Any], folder: Path) -> list[Case]:
    _known(content, KEYS, "of a study")
    options = _options(content.get("options", {}))
    methods = [str(method) for method in _values(content, "methods", DEFAULT_METHOD)]
    uses_q = {name: METHODS[method_options(name)["method"]].uses_q for name in methods}
    inputs = _inputs(content.get("inputs", {}), folder)
    counts = _values(content, "n", sum(options["phases"]) if "phases" in options else None)
    settings = [Settings.checked(n=n, **options) for n in counts]
    # Readings bring their own stations.
    implied = ["existing"] if "readings" in inputs.keywords else []
    settings[0].refuse_missing_inputs([*inputs.keywords, *implied])
    sizes = [each.n for each in settings]
    powers = [check("q", q) for q in _values(content, "q", OPTIONS["q"].default)]
    seeds = [
        int(check("seed", seed)) for seed in _values(content, "seeds", OPTIONS["seed"].default)
    ]
    places = _all_places(_values(content, "regions"), folder)
    if len(places) * len(methods) * len(sizes) * len(powers) * len(seeds) > MAX_CASES:
        raise InputError(f"That is more than {MAX_CASES:,} cases. Split it into several studies.")
    if inputs.keywords and len(places) == 1:  # Among several, they may fail for just some.
        read_brief(places[0].load(), inputs.keywords)
    cases = (
        Case(place, method, n, q if uses_q[method] else None, seed, options, inputs)
        for place, method, n, q, seed in itertools.product(places, methods, sizes, powers, seeds)
    )
    return list({case.key: case for case in cases}.values())


def read_study(path: FilePath) -> tuple[list[Case], Path]:
    """The cases, and the folder for their results. Paths in the file are relative to it."""
    path = Path(path)
    data = next(iter(gather(path).values()))
    try:
        content = tomllib.loads(decode(data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid UTF-8 TOML: {error}. Correct it.") from None
    output = path.parent / str(content.get("output", f"{path.stem}-results"))
    try:
        return _cases(content, path.parent), output
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
