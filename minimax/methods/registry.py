"""The one table of methods, and of the stages that they go through.

Generators are named and not imported, so that the command's help need not load numba.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple

from minimax.errors import InputError


class Stage(NamedTuple):
    """One stretch of a run, which its steps name."""

    #: What a progress bar says.
    activity: str
    #: Only a first guess, whose radius is not worth reporting.
    opening: bool = False
    #: It may lengthen the radius on purpose, so its later steps are better whatever their radius.
    trades_radius: bool = False


STAGES = {
    "start": Stage("Scattering first layouts", opening=True),
    "clustering": Stage("Spreading out"),
    "post-processing": Stage("Closing the worst gap"),
    "polish": Stage("Fine-tuning on the exact distance"),
    "minimaxpro": Stage("Spreading the projections (miniMaxPro)", trades_radius=True),
    "rules": Stage("Closing the worst gap, within the rules", trades_radius=True),
    "people": Stage("Moving towards people", trades_radius=True),
    "lloyd": Stage("Moving to the means (Lloyd)"),
    "ward": Stage("Merging clusters (Ward)"),
    "covering": Stage("Choosing among the candidates"),
    "lattice": Stage("Trying regular patterns"),
    "maxpro": Stage("Spreading the projections (MaxPro)"),
}


@dataclass(frozen=True)
class Method:
    """A way to find a design, and what it can do."""

    name: str
    title: str
    #: One line on what it does.
    about: str
    #: "module:function" in `minimax.methods`, with the signature of `Algorithm`.
    #: The constrained search takes the whole brief, the rules, and a start if there is one.
    algorithm: str
    #: The same for the `Sequel` that goes on from a given design, if it has one.
    sequel: str | None = None
    #: The method whose design it starts from, and then trades radius for something else.
    refines: str | None = None
    uses_q: bool = False
    polishes: bool = False
    #: Whether it can work with existing stations, excluded areas, candidates and points to cover.
    takes_inputs: bool = False
    #: Whether it can work with existing stations, even if with none of the others.
    takes_existing: bool = False
    #: Kernels to compile before it is timed, beyond those that every run needs.
    kernels: tuple[Literal["climb", "crowding", "cover", "constrained", "polish"], ...] = ()
    #: Its own default for the number of samples, from n and the effort's amount of work.
    samples: Callable[[int, float], int] | None = None


DEFAULT_METHOD = "mmc-pso"
#: It answers in the default's place whenever a question has another objective, a rule or closures.
CONSTRAINED_SEARCH = "constrained-search"

METHODS = {
    method.name: method
    for method in (
        Method(
            "mmc-pso",
            "mMc-PSO",
            "The paper’s method, for the shortest worst case.",
            "paper.mmc_pso:mmc_pso",
            sequel="search.polish:polish",
            uses_q=True,
            polishes=True,
            takes_inputs=True,
            kernels=("polish",),
        ),
        Method(
            "minimaxpro",
            "miniMaxPro",
            "Gives up to 5 % of the worst case for sites that spread along each axis.",
            "paper.minimaxpro:minimaxpro",
            sequel="paper.minimaxpro:refine",
            refines="mmc-pso",
            uses_q=True,
            polishes=True,
            takes_existing=True,
            kernels=("polish", "crowding"),
        ),
        Method(
            "mmc",
            "mMc",
            "Minimax clustering from one start, without the swarm.",
            "paper.mmc:mmc",
            uses_q=True,
            takes_inputs=True,
        ),
        Method(
            "principal-points",
            "Principal points",
            "k-means: it shortens the mean distance, not the worst.",
            "rivals.principal_points:principal_points",
            takes_inputs=True,
        ),
        Method(
            "fff",
            "FFF",
            "Fast flexible filling: merges nearby points into n groups, and takes their centres.",
            "rivals.fff:fff",
            # Its time and memory grow with the square of the samples.
            samples=lambda n, work: min(10_000, max(round(4000 * work**0.4), 50 * n)),
        ),
        Method(
            "bip",
            "BIP",
            "Binary integer program: picks from a list of 1,000 sites, to cover that list.",
            "rivals.bip:bip",
            kernels=("cover",),
        ),
        Method(
            "lattice",
            "Lattice",
            "The best regular pattern: a grid or a thinned one in a box, a honeycomb on a map.",
            "rivals.lattice:lattice",
            kernels=("climb",),
        ),
        Method(
            "maxpro",
            "MaxPro",
            "Spreads the projections, whatever the worst case.",
            "rivals.maxpro:maxpro",
            kernels=("crowding",),
        ),
        Method(
            CONSTRAINED_SEARCH,
            "Constrained search",
            "Searches from many starts, for any goal and under any rules. It needs a map.",
            "search.constrained.method:constrained_search",
            sequel="search.constrained.method:constrained_search",
            polishes=True,
            takes_inputs=True,
            kernels=("constrained",),
        ),
    )
}
#: In comparisons and studies, the name of mMc-PSO without the polish.
PAPER = "mmc-pso-paper"


def method_options(name: str) -> dict[str, Any]:
    """The arguments of `design` that a name in a comparison or a study stands for."""
    if name != PAPER and name not in METHODS:
        known = ", ".join([*METHODS, PAPER])
        raise InputError(f"There is no method '{name}'. Use {known}.", "methods")
    return {"method": "mmc-pso", "polish": False} if name == PAPER else {"method": name}


def generator(name: str) -> Any:
    """The function that a method's `algorithm` or `sequel` names."""
    return resolve_name(f"minimax.methods.{name}")


def title_of(method: Method, stages: Collection[str]) -> str:
    """What figures and tables call a design that went through these stages."""
    if "people" in stages:
        return "Search for people"
    if "rules" in stages:
        return "Search within the rules"
    if list(stages) == ["readings"]:
        return "Closures by the readings"
    if not method.polishes or method.refines or {"polish", "covering"}.isdisjoint(stages):
        return method.title
    if {"clustering", "post-processing"}.isdisjoint(stages):
        return "Polish of given sites"
    return f"{method.title} + polish"


def activity_of(stage: str) -> str:
    """What a progress bar says during a stage. One that is not known is called by its name."""
    return STAGES[stage].activity if stage in STAGES else stage
