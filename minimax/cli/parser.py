"""The commands and their flags. A flag that is left out takes the library's default."""

import argparse
import itertools
from collections.abc import Callable
from typing import Any, NoReturn

from minimax.methods.registry import METHODS, PAPER
from minimax.model.objectives import OBJECTIVES, DemandObjective
from minimax.model.options import Choice, Number, Part, Sizes, Switch
from minimax.model.settings import OPTIONS, OTHER_NUMBERS, range_of
from minimax.model.typed_numbers import length_in_km, parse_number, text_of
from minimax.readers.roles import (
    MIN_PART_AREA,
    READING_OPTIONS,
    REGION_ROLE,
    ROLES,
    SITES_ROLE,
    Option,
    Role,
)

#: The `add_argument` of a parser or of one of its groups.
Add = Callable[..., object]


def flag(keyword: str) -> str:
    """The flag for one of the library's keywords."""
    return f"-{keyword}" if len(keyword) == 1 else f"--{keyword.replace('_', '-')}"


def _number(keyword: str) -> Callable[[str], float | str]:
    """What reads the text of a flag for a number. The library checks its range."""

    def read(text: str) -> float | str:
        if range_of(keyword).is_length and length_in_km(text) is not None:
            return text  # Only the library knows whether the region has km.
        try:
            number = parse_number(text)
        except ValueError:
            message = f"'{text}' is not {range_of(keyword).words}"
            raise argparse.ArgumentTypeError(message) from None
        return int(number) if number.is_integer() and range_of(keyword).whole else number

    return read


def _list(text: str) -> list[str]:
    return text.split(",")


class Parser(argparse.ArgumentParser):
    """A parser that leaves out the flags that are not given, and says a mistake in one line."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could become ambiguous when a flag is added.
        super().__init__(allow_abbrev=False, argument_default=argparse.SUPPRESS, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"minimax: error: {message}. See '{self.prog} --help'.\n")


def _setting_flag(add: Add, name: str, about: str | None = None) -> None:
    """The flag for a row of the table of options, with its own help unless another is given."""
    option = OPTIONS[name]
    values, default = option.values, option.default
    if isinstance(values, Switch):
        action = "store_false" if default else "store_true"
        add(flag(f"no_{name}" if default else name), dest=name, action=action, help=option.about)
    elif isinstance(values, Number):
        usual = f" (default {text_of(default)})" if default else ""
        add(flag(name), type=_number(name), metavar=option.metavar, help=option.about + usual)
    elif isinstance(values, Sizes):
        add(flag(name), metavar=option.metavar, help=option.about)
    elif isinstance(values, Choice):
        add(
            flag(name),
            help=about or f"{option.about}: {', '.join(values.names)} (default {default})",
        )


def _option_flag(add: Add, role: Role, option: Option, about: str) -> None:
    """The flag for one of an input's reading options."""
    how: dict[str, Any] = {"metavar": option.metavar}
    if option.metavar is None:
        how = {"action": "store_true"}
    elif option.repeated:
        how["action"] = "append"
    elif option.name in OTHER_NUMBERS:
        how["type"] = _number(option.name)
    elif option.metavar == "X,Y":
        how["type"] = _list
    add(flag(role.keyword(option.name)), help=about, **how)


def _reading_flags(parser: argparse.ArgumentParser, role: Role) -> None:
    add = parser.add_argument_group(f"reading the {role.name} from a file").add_argument
    for option in READING_OPTIONS:
        _option_flag(add, role, option, option.about)


class _Files(argparse.Action):
    """Gathers the files of one input, as the library takes them: one alone, or a list."""

    def __call__(self, _: Any, flags: argparse.Namespace, files: Any, name: Any = None) -> None:
        earlier = getattr(flags, self.dest, [])
        files = [earlier, *files] if isinstance(earlier, str) else [*earlier, *files]
        setattr(flags, self.dest, files if len(files) > 1 else files[0])


def _role_flags(parser: argparse.ArgumentParser, add: Add, roles: list[Role]) -> None:
    """The flags of some inputs, and a group of those that say how to read their files."""
    for role in roles:
        how: dict[str, Any] = {"action": "append" if role.several else "store"}
        if role.holds == "readings":
            how = {"action": _Files, "nargs": "+"}
        add(flag(role.name), metavar="FILE", help=f"{role.title}. {role.about}", **how)
        for option in role.extras:
            _option_flag(add, role, option, option.about)
    about = "each does for its file what --where, --layer, --crs or --columns does for a region"
    add = parser.add_argument_group("reading those files", about).add_argument
    for role, option in itertools.product(roles, READING_OPTIONS):
        _option_flag(add, role, option, "")


def _input_flags(parser: argparse.ArgumentParser, roles: list[Role]) -> None:
    about = "A FILE of people or points may be bundled:towns, and one to exclude bundled:lakes."
    add = parser.add_argument_group("planning", about).add_argument
    _role_flags(parser, add, roles)
    add(
        "--no-across-border",
        dest="across_border",
        action="store_false",
        help="count only stations in the region",
    )


def _figure_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("further figures").add_argument
    add(
        "--service",
        action="store_true",
        help="list what each station serves; --population does too",
    )
    add("--metrics", action="store_true", help="add the projection metrics")


def _question_flags(parser: argparse.ArgumentParser, goals: list[str]) -> None:
    """What is wanted, but for how many. The first of the `goals` is the default."""
    about = "A length is in km, or carries its unit, as 500m and 15mi do."
    add = parser.add_argument_group("what is best", about).add_argument
    meanings = "; ".join(f"{name}, {OBJECTIVES[name].about}" for name in goals)
    _setting_flag(add, "goal", f"{meanings} (default {goals[0]})")
    for name, option in OPTIONS.items():
        if option.part is Part.QUESTION and name not in ("n", "radius", "goal"):
            _setting_flag(add, name)
    about = "the existing station with this name or id never closes; may be repeated"
    add("--keep", action="append", metavar="NAME", help=about)
    about = "nor do those that this filter picks; may be repeated"
    add("--keep-where", action="append", metavar="COL=VALUE", help=about)
    about = "nor do those whose mean reading is at least LEVEL"
    add("--keep-above", type=_number("keep_above"), metavar="LEVEL", help=about)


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


def _title_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--title", metavar="TEXT", help="for the report and the map")


def _output_flags(parser: argparse.ArgumentParser) -> None:
    formats = (
        ".csv, .xlsx, .geojson, .gpkg, .kml or .gpx; "
        "the map as .png, .svg or .pdf; the run as .gif; the plan as .json; or a report as .html"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help=f"save the sites as {formats}")
    _title_flag(parser)
    about = "add the closed stations to .csv or .geojson, as rows with the status closed"
    parser.add_argument("--list-closed", action="store_true", help=about)
    about = "save to .html a block for each new station, in place of the report"
    parser.add_argument("--field-sheet", action="store_true", help=about)


def _tuning_flags(parser: argparse.ArgumentParser, *without: str) -> None:
    add = parser.add_argument_group("how to search").add_argument
    for name, option in OPTIONS.items():
        if option.part is Part.TUNING and name not in without:
            _setting_flag(add, name)
    add("--threads", type=_number("threads"), help="default: one for each core")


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
        usage="%(prog)s REGION (-n N | --radius R | --close K | --phases 4,4,4) [options]",
    )
    _region_flags(design)
    size = design.add_mutually_exclusive_group()
    _setting_flag(size.add_argument, "n")
    _setting_flag(size.add_argument, "radius")
    _question_flags(design, list(OBJECTIVES))
    _input_flags(design, roles)
    _output_flags(design)
    _tuning_flags(design)

    evaluate = commands.add_parser(
        "evaluate",
        help="measure the worst-case distance of some sites",
        usage="%(prog)s REGION [--sites FILE] [options]",
    )
    _region_flags(evaluate)
    evaluate.add_argument("--sites", metavar="FILE", help="a table or a layer of points")
    evaluate.add_argument(flag(SITES_ROLE.names_keyword), metavar="COL", help="the column of names")
    _reading_flags(evaluate, SITES_ROLE)
    _setting_flag(evaluate.add_argument, "within")
    _input_flags(evaluate, [role for role in roles if not role.placing_only])
    _output_flags(evaluate)

    for command in design, evaluate:
        _figure_flags(command)

    assess = commands.add_parser(
        "assess",
        help="judge a network by its readings: levels, likeness, and who could stand in",
        usage="%(prog)s (REGION --readings FILE [FILE ...] | PLAN.json | example) [options]",
    )
    _region_flags(assess)
    about = "Readings without coordinates take those of the existing stations."
    add = assess.add_argument_group("the network", about).add_argument
    _role_flags(assess, add, [ROLES["readings"], ROLES["existing"]])
    assess.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="a workbook (.xlsx), the stations (.csv), the correlations (.png, .svg, .pdf) or a "
        "report (.html)",
    )
    _title_flag(assess)

    tradeoff = commands.add_parser(
        "tradeoff",
        help="designs from the shortest worst case to the best for people",
        usage="%(prog)s REGION -n N --population FILE [options]",
    )
    _region_flags(tradeoff)
    _setting_flag(tradeoff.add_argument, "n")
    tradeoff.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="the chart (.png, .svg, .pdf), the table (.csv, .xlsx), or a plan (.json) or report "
        "(.html) with each design as a scenario; default tradeoff.png",
    )
    _title_flag(tradeoff)
    for_demand = [name for name, kind in OBJECTIVES.items() if issubclass(kind, DemandObjective)]
    _question_flags(tradeoff, for_demand)
    _input_flags(tradeoff, roles)
    _tuning_flags(tradeoff, "method")

    compare = commands.add_parser(
        "compare",
        help="run several methods on one region",
        usage="%(prog)s REGION -n N [N ...] [options]",
    )
    _region_flags(compare)
    compare.add_argument(
        "-n", type=_number("n"), nargs="+", required=True, help="one size or several"
    )
    compare.add_argument(
        "--methods",
        type=lambda text: [name.strip() for name in text.split(",")],
        help=f"with commas between: {methods}, or {PAPER} for no polish",
    )
    compare.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="the figure (.png, .svg, .pdf), the table (.csv, .xlsx) or the runs (.gif); "
        "default comparison.png",
    )
    _title_flag(compare)
    _input_flags(compare, [role for role in roles if role.holds != "people"])
    _tuning_flags(compare, "method")

    plan = commands.add_parser("plan", help="show a saved plan, or make its report")
    plan.add_argument("source", metavar="FILE", help="a plan (.json), or 'example'")
    plan.add_argument("--scenario", metavar="NAME", help="in place of the design in hand")
    for command in design, evaluate, plan:
        command.add_argument(
            "--prove", action="store_true", help="prove how near to the best possible it is"
        )
    _json_flag(plan)
    _output_flags(plan)
    add = plan.add_argument_group("the air", "These take the place of the plan's own.").add_argument
    _role_flags(plan, add, [ROLES["readings"], ROLES["pollution"]])

    _region_flags(commands.add_parser("region", help="show what was read: area, parts, CRS, notes"))

    search = commands.add_parser("search", help="find a place, and the name to give as REGION")
    search.add_argument("words", nargs="+", metavar="NAME", help="such as atlanta, or bayern")
    _json_flag(search)

    study = commands.add_parser(
        "study", help="run many cases from a TOML file; run again to resume"
    )
    study.add_argument("path", metavar="FILE")
    study.add_argument("-o", "--output", metavar="FOLDER", help="default: FILE-results")
    study.add_argument(
        "--workers", type=_number("workers"), help="local processes; default: one for each core"
    )
    study.add_argument("--scheduler", metavar="ADDRESS", help="send the cases to a Dask cluster")

    serve = commands.add_parser("serve", help="open the dashboard on this computer")
    serve.add_argument("--port", type=int, default=5006, help="default 5006")
    serve.add_argument(
        "--no-show", dest="show", action="store_false", default=True, help="do not open a browser"
    )
    return parser
