"""The commands and their flags. A flag that is left out takes the library's default."""

import argparse
import itertools
from collections.abc import Callable
from typing import Any, NoReturn

from minimax.methods.registry import DEFAULT_METHOD, METHODS, PAPER
from minimax.readers.roles import (
    MIN_PART_AREA,
    READING_OPTIONS,
    REGION_ROLE,
    ROLES,
    SITES_ROLE,
    Option,
    Role,
)

#: How the text of a reading option becomes the library's value.
PARSING: dict[str, dict[str, Any]] = {
    "where": {"action": "append"},
    "columns": {"type": lambda text: text.split(",")},
    "population_column": {"action": "append"},
    "zone_distance": {"type": float},
    "zone_stations": {"type": int},
    "min_part_area": {"type": float},
}


def flag(keyword: str) -> str:
    """The flag for one of the library's keywords."""
    return f"--{keyword.replace('_', '-')}"


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could become ambiguous when a flag is added.
        super().__init__(allow_abbrev=False, argument_default=argparse.SUPPRESS, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"minimax: error: {message}. See '{self.prog} --help'.\n")


def _option_flag(add: Callable[..., object], role: Role, option: Option, about: str) -> None:
    name = flag(role.keyword(option.name))
    if option.metavar is None:
        add(name, action="store_true", help=about)
    else:
        add(name, metavar=option.metavar, help=about, **PARSING.get(option.name, {}))


def _reading_flags(parser: argparse.ArgumentParser, role: Role) -> None:
    add = parser.add_argument_group(f"reading the {role.name} from a file").add_argument
    for option in READING_OPTIONS:
        _option_flag(add, role, option, option.about)


def _input_flags(parser: argparse.ArgumentParser, roles: list[Role]) -> None:
    about = "A FILE of people or points may be bundled:towns, and one to exclude bundled:lakes."
    add = parser.add_argument_group("planning", about).add_argument
    for role in roles:
        action = "append" if role.several else "store"
        add(flag(role.name), action=action, metavar="FILE", help=f"{role.title}. {role.about}")
        for option in role.extras:
            _option_flag(add, role, option, option.about)
    add(
        "--no-across-border",
        dest="across_border",
        action="store_false",
        help="count only stations in the region",
    )
    about = "each does for its file what --where, --layer, --crs or --columns does for the region"
    add = parser.add_argument_group("reading the planning files", about).add_argument
    for role, option in itertools.product(roles, READING_OPTIONS):
        _option_flag(add, role, option, "")


def _figure_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("further figures").add_argument
    add(
        "--service",
        action="store_true",
        help="list what each station serves; --population does too",
    )
    add("--metrics", action="store_true", help="add the projection metrics")


def _within_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--within", type=float, metavar="D", help="give the share of people within this distance"
    )


def _goal_flags(parser: argparse.ArgumentParser, goals: str) -> None:
    add = parser.add_argument_group("what is best").add_argument
    add(
        "--goal",
        help=f"{goals}: the least mean distance for --population, or the most people --within D",
    )
    add(
        "--max-radius",
        type=float,
        metavar="R",
        help="with a goal about people, a limit on the worst case",
    )
    add(
        "--close", type=int, metavar="K", help="close the K existing stations that are missed least"
    )


def _region_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="REGION",
        help="a name such as georgia, bavaria or around:atlanta:25; cube:P, simplex:P or ball:P; "
        "or a file",
    )
    _option_flag(parser.add_argument, REGION_ROLE, MIN_PART_AREA, MIN_PART_AREA.about)
    _reading_flags(parser, REGION_ROLE)
    _json_flag(parser)


def _json_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--json", dest="as_json", action="store_true", default=False, help="print one JSON object"
    )


def _output_flag(parser: argparse.ArgumentParser) -> None:
    formats = (
        ".csv, .xlsx, .geojson, .gpkg or .kml; "
        "the map as .png, .svg or .pdf; the plan as .json; or a report as .html"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help=f"save the sites as {formats}")


def _solver_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--no-polish", dest="polish", action="store_false", help="the paper's algorithm alone")
    add("--effort", help="quick, standard (default) or thorough: a fixed amount of work")
    add("--time-limit", type=float, metavar="S", help="search for S seconds instead")
    add("--allowance", type=float, metavar="PCT", help="what miniMaxPro may add to the radius (5)")
    add("--seed", type=int, help="the same seed gives the same design (default 0)")
    add("--threads", type=int, help="default: one for each core")
    add = parser.add_argument_group("the paper's parameters").add_argument
    add("-q", type=float, help="2 to 100; higher weighs far points more (default 10)")
    add("--samples", type=int, help="N, the points that stand for the region")
    add("--particles", type=int, help="s, the designs in the swarm")
    add("--iterations", type=int, help="t_mMc, the clustering iterations")
    add("--post-iterations", type=int, help="t_pp, the post-processing iterations")
    add("--tolerance", type=float, help="the accuracy of each C_q-centre (default 1e-3)")
    add("--inertia", type=float, help="w, a particle's momentum (default 0.72)")
    add("--c1", type=float, help="the pull to a particle's own best design (default 1.49)")
    add("--c2", type=float, help="the pull to the swarm's best design (default 1.49)")


def make_parser() -> Parser:
    parser = Parser(
        prog="minimax",
        description="Place sites so that the worst-covered point is as near to one as it can be.",
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    roles, methods = list(ROLES.values()), ", ".join(METHODS)

    design = commands.add_parser(
        "design",
        help="find where n sites should go",
        usage="%(prog)s REGION (-n N | --radius R | --close K) [options]",
    )
    _region_flags(design)
    size = design.add_mutually_exclusive_group()
    size.add_argument("-n", type=int, help="the number of new sites")
    size.add_argument("--radius", type=float, metavar="R", help="the fewest sites that meet R")
    _goal_flags(design, "worst-case (default); or mean or within")
    _input_flags(design, roles)
    _output_flag(design)
    design.add_argument("--method", help=f"{methods}; default {DEFAULT_METHOD}")
    _solver_flags(design)

    evaluate = commands.add_parser(
        "evaluate",
        help="measure the worst-case distance of some sites",
        usage="%(prog)s REGION [--sites FILE] [options]",
    )
    _region_flags(evaluate)
    evaluate.add_argument("--sites", metavar="FILE", help="a table or a layer of points")
    _reading_flags(evaluate, SITES_ROLE)
    _input_flags(evaluate, [role for role in roles if not role.placing_only])
    _output_flag(evaluate)

    for command in design, evaluate:
        _figure_flags(command)

    tradeoff = commands.add_parser(
        "tradeoff",
        help="designs from the shortest worst case to the best for people",
        usage="%(prog)s REGION -n N --population FILE [options]",
    )
    _region_flags(tradeoff)
    tradeoff.add_argument("-n", type=int, help="the number of new sites")
    tradeoff.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="the chart (.png, .svg, .pdf), the table (.csv, .xlsx), or a plan (.json) or report "
        "(.html) with each design as a scenario; default tradeoff.png",
    )
    _goal_flags(tradeoff, "mean (default) or within")
    _input_flags(tradeoff, roles)
    _solver_flags(tradeoff)

    for command in design, evaluate, tradeoff:
        _within_flag(command)

    compare = commands.add_parser(
        "compare",
        help="run several methods on one region",
        usage="%(prog)s REGION -n N [N ...] [options]",
    )
    _region_flags(compare)
    compare.add_argument("-n", type=int, nargs="+", required=True, help="one size or several")
    compare.add_argument(
        "--methods",
        type=lambda text: [name.strip() for name in text.split(",")],
        help=f"with commas between: {methods}, or {PAPER} for no polish",
    )
    compare.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="the figure (.png, .svg, .pdf) or table (.csv, .xlsx); default comparison.png",
    )
    _input_flags(compare, [role for role in roles if role.holds != "people"])
    _solver_flags(compare)

    plan = commands.add_parser("plan", help="show a saved plan, or make its report")
    plan.add_argument("source", metavar="FILE", help="a plan (.json), or 'example'")
    plan.add_argument("--scenario", metavar="NAME", help="in place of the design in hand")
    for command in design, evaluate, plan:
        command.add_argument(
            "--prove", action="store_true", help="prove how near to the best possible it is"
        )
    _json_flag(plan)
    _output_flag(plan)

    _region_flags(commands.add_parser("region", help="show what was read: area, parts, CRS, notes"))

    search = commands.add_parser("search", help="find a place, and the name to give as REGION")
    search.add_argument("words", nargs="+", metavar="NAME", help="such as atlanta, or bayern")
    _json_flag(search)

    study = commands.add_parser(
        "study", help="run many cases from a TOML file; run again to resume"
    )
    study.add_argument("path", metavar="FILE")
    study.add_argument("-o", "--output", metavar="FOLDER", help="default: FILE-results")
    study.add_argument("--workers", type=int, help="local processes; default: one for each core")
    study.add_argument("--scheduler", metavar="ADDRESS", help="send the cases to a Dask cluster")

    serve = commands.add_parser("serve", help="open the dashboard on this computer")
    serve.add_argument("--port", type=int, default=5006, help="default 5006")
    serve.add_argument(
        "--no-show", dest="show", action="store_false", default=True, help="do not open a browser"
    )
    return parser
