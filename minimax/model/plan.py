"""A whole meeting's work."""

from dataclasses import dataclass, field, replace
from typing import Any

from minimax.model.brief import Brief, checked_title
from minimax.model.design import Design, today_of
from minimax.model.options import Part
from minimax.model.points import Population

#: What a plan file calls itself.
PLAN_FORMAT = "minimax-siting-plan"
MAX_SCENARIOS = 100
#: The tuning that a plan takes from its design. The rest is in the design's own settings.
_USUAL_TUNING = "q", "seed", "effort", "polish"

_AS_IN_BRIEF: Any = object()


@dataclass(frozen=True, eq=False)
class Plan:
    """The question, the design in hand, and named alternatives.

    `options` are keyword arguments of `minimax.design`, such as n, q and seed. `population` is the
    brief's; giving another puts it in the brief. `within` is the distance that counts as near.
    """

    brief: Brief = field(repr=False)
    design: Design | None = None
    scenarios: dict[str, Design] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    population: Population | None = field(default=_AS_IN_BRIEF, repr=False)
    within: float | None = None

    def __post_init__(self) -> None:
        if self.population is _AS_IN_BRIEF:
            object.__setattr__(self, "population", self.brief.population)
        elif self.population is not self.brief.population:
            object.__setattr__(self, "brief", replace(self.brief, population=self.population))

    @property
    def title(self) -> str:
        """What its report and its map are called; blank if it has no title of its own."""
        return self.brief.title

    def with_title(self, title: str) -> "Plan":
        return replace(self, brief=self.brief.with_input("title", checked_title(title)))

    @classmethod
    def of(cls, design: Design) -> "Plan":
        """The plan that holds just this design, with the options that made it."""
        brief, settings = design.brief.closing(()), design.settings
        if settings is None:
            return cls(brief, design)
        options = settings.changed(Part.QUESTION) | {name: settings[name] for name in _USUAL_TUNING}
        within = options.pop("within", None)
        return cls(brief, design, options=options, within=within)

    def with_brief(self, brief: Brief) -> "Plan":
        """Another brief. The design stays if only information differs; else it is today's."""
        design = self.design if brief.same_siting(self.brief) else today_of(brief)
        return replace(self, brief=brief, design=design, population=brief.population)

    def with_design(self, design: Design) -> "Plan":
        """Another design in hand, with the question that it answers."""
        brief = self.brief
        if not design.brief.same_siting(brief):
            information = brief.information if design.region is brief.region else {}
            brief = replace(design.brief, **information).closing(())
        within = self.within if brief.region.on_earth == self.brief.region.on_earth else None
        return replace(self, brief=brief, design=design, population=brief.population, within=within)

    def informed(self, design: Design) -> Design:
        """A design with the plan's `information`, which may have come or gone since it was made."""
        information = self.brief.information
        if design.region is not self.brief.region or information == design.brief.information:
            return design
        return replace(design, brief=replace(design.brief, **information)).rechecked()

    def people_for(self, design: Design) -> Population | None:
        """Those of the plan's people who are in a design's region."""
        if design.region is self.brief.region:
            return self.brief.used_population
        return Brief(design.region, population=self.population).used_population

    @property
    def brief_in_hand(self) -> Brief:
        """The brief, less the stations that the design in hand has closed."""
        return self.brief.closing(self.design.brief.closed) if self.design else self.brief
