"""What a design may be best at. The search, the report and the page all ask an `Objective`.

Whether to place n sites or the fewest that meet a radius is a separate choice.
This module imports nothing heavy, so that the command's help is instant.
"""

from abc import ABC, abstractmethod
from enum import Enum
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from minimax.text import quote

if TYPE_CHECKING:
    from minimax.arrays import Floats
    from minimax.model.brief import Brief
    from minimax.model.design import Design
    from minimax.model.points import Population
    from minimax.model.settings import Settings
    from minimax.model.units import Unit


class Cost(Enum):
    """What the kernels, and the programs for HiGHS, can minimise."""

    #: The longest distance from a point to be covered to its nearest station.
    RADIUS = "radius"
    #: The weighted mean distance from a demand point to its nearest station.
    DISTANCE = "distance"
    #: The share of the demand that has no station within a threshold.
    UNCOVERED = "uncovered"


class KernelParameters(NamedTuple):
    """An objective as the search sees it. Only `Cost.UNCOVERED` has a `threshold`."""

    cost: Cost
    threshold: float = 0.0


class Objective(ABC):
    """A value for each design, of which less is better."""

    #: The value of `goal` that asks for it, its words on the page, and those in the flag's help.
    name: ClassVar[str]
    title: ClassVar[str]
    about: ClassVar[str]
    #: The inputs and options that it cannot do without, by their keywords.
    needs: ClassVar[tuple[str, ...]] = ()
    #: The options that go with it. The page offers these only with an objective that lists them.
    options: ClassVar[tuple[str, ...]] = ()
    #: The stage of the constrained search that pursues it.
    stage: ClassVar[str]

    def __init__(self, settings: "Settings") -> None:
        self.settings = settings

    @property
    @abstractmethod
    def kernel_parameters(self) -> KernelParameters: ...

    @abstractmethod
    def value(self, design: "Design") -> float:
        """In true distances, and for all the demand."""

    @abstractmethod
    def sentence(self, brief: "Brief", unit: "Unit") -> str:
        """Words that complete "The request was to place 5 new stations, so that …"."""

    @abstractmethod
    def heading(self, brief: "Brief", unit: "Unit") -> str:
        """What its figure is called above a result, such as "Worst-case distance"."""

    def shown(self, value: float, unit: "Unit") -> str:
        """A value as it stands under that heading, such as "20.6 km"."""
        return unit.length(value)

    def demand(self, brief: "Brief") -> "Population | None":
        """The weighted points that it serves. Under the radius, they only guide the search."""
        return brief.used_population

    @property
    def is_radius(self) -> bool:
        return self.kernel_parameters.cost is Cost.RADIUS

    def rank(self, design: "Design") -> tuple[float, ...]:
        """A key by which the better design sorts first. One that breaks a rule is the worse."""
        return bool(design.breaches), self.value(design), design.radius


class PCentre(Objective):
    """The p-centre problem, which is the paper's minimax design.

    Minimise max over x of min over i of d(x, sᵢ), for stations sᵢ and all points x to be covered.
    """

    name = "worst-case"
    title = "Nobody far from a station"
    about = "the shortest worst-case distance"
    stage = "rules"

    @property
    def kernel_parameters(self) -> KernelParameters:
        return KernelParameters(Cost.RADIUS)

    def value(self, design: "Design") -> float:
        return design.radius

    def sentence(self, brief: "Brief", unit: "Unit") -> str:
        return "the point that is farthest from any station is as near to one as it can be"

    def heading(self, brief: "Brief", unit: "Unit") -> str:
        return "Worst-case distance"


class DemandObjective(Objective):
    """The weighted mean of a cost that each demand point has, by its distance from a station."""

    options: ClassVar[tuple[str, ...]] = ("max_radius", "weigh_by_pollution")
    stage = "people"
    #: Whether the figure that people are shown rises as the design gets better.
    higher_is_better: ClassVar[bool] = False

    def demand(self, brief: "Brief") -> "Population":
        """The people or, if there are none, all that is to be covered."""
        people = brief.used_population or brief.even_demand
        if self.settings.weigh_by_pollution and brief.pollution:
            from minimax.model.air.hot_spots import weighed

            return weighed(people, brief.pollution)
        return people

    @property
    def _weights(self) -> str:
        """What follows a heading or a sentence if the people do not all count the same."""
        return ", weighed by pollution" if self.settings.weigh_by_pollution else ""

    def is_even(self, brief: "Brief") -> bool:
        """Whether the area or the points to cover stand in for people."""
        return brief.population is None and self.demand(brief) is brief.even_demand

    @abstractmethod
    def costs(self, distances: "Floats") -> "Floats":
        """The cost of a demand point at each of these distances."""

    def figure(self, value: float) -> float:
        """A value as people are told it."""
        return value

    @abstractmethod
    def charted(self, value: float, unit: "Unit") -> float:
        """A value as it is drawn on the axis that `axis_title` names."""

    @abstractmethod
    def axis_title(self, unit: "Unit") -> str: ...

    @abstractmethod
    def words(self, value: float, unit: "Unit") -> str:
        """A value in a few words, such as "24.6 km on average"."""

    def value(self, design: "Design") -> float:
        brief = design.brief
        # A search finds where a sample happens to be dense, so its own would flatter it.
        is_area = self.is_even(brief) and brief.cover is None
        return self.value_for(design, brief.area_check if is_area else self.demand(brief))

    def value_for(self, design: "Design", demand: "Population") -> float:
        costs = self.costs(design.nearest_to(demand)[0])
        return float((costs * demand.people).sum() / demand.people.sum())

    @staticmethod
    def whom(brief: "Brief") -> str:
        """Who is served: the first group, if the people have several."""
        if brief.population is None:
            return "points to cover" if brief.cover else "points of the region"
        if brief.population.groups:
            return f"people counted under {quote(next(iter(brief.population.groups)))}"
        return "people"


class PMedian(DemandObjective):
    """The p-median problem, which with free sites is the multi-source Weber problem.

    Minimise Σⱼ wⱼ min over i of d(xⱼ, sᵢ), for stations sᵢ and demand points xⱼ of weight wⱼ.
    """

    name = "mean"
    title = "People near on average"
    about = "the least mean distance for a person"

    @property
    def kernel_parameters(self) -> KernelParameters:
        return KernelParameters(Cost.DISTANCE)

    def costs(self, distances: "Floats") -> "Floats":
        return distances

    def sentence(self, brief: "Brief", unit: "Unit") -> str:
        return (
            f"the {self.whom(brief)} are, on average, as near to a station as they can be"
            + self._weights
        )

    def heading(self, brief: "Brief", unit: "Unit") -> str:
        if brief.population and not brief.population.groups:
            return f"A person’s mean distance{self._weights}"
        return f"Mean distance for the {self.whom(brief)}{self._weights}"

    def charted(self, value: float, unit: "Unit") -> float:
        return value * unit.factor

    def axis_title(self, unit: "Unit") -> str:
        return f"Mean for a person ({unit.symbol})" if unit.symbol else "Mean for a person"

    def words(self, value: float, unit: "Unit") -> str:
        return f"{unit.length(value)} on average"


class MaximalCovering(DemandObjective):
    """The maximal covering location problem.

    Maximise Σ wⱼ over the demand points xⱼ that have a station within a distance D. The value is
    the share of the demand that has none.
    """

    name = "within"
    title = "Most people within a distance"
    about = "the most people within a distance"
    needs = ("within",)
    options = ("within", *DemandObjective.options)
    higher_is_better = True

    @property
    def distance(self) -> float:
        assert self.settings.within is not None
        return self.settings.within

    @property
    def kernel_parameters(self) -> KernelParameters:
        return KernelParameters(Cost.UNCOVERED, self.distance)

    def costs(self, distances: "Floats") -> "Floats":
        return (distances > self.distance).astype(float)

    def sentence(self, brief: "Brief", unit: "Unit") -> str:
        near = unit.length(self.distance)
        verb = "live" if brief.population else "are"
        return (
            f"as many as possible of the {self.whom(brief)} {verb} within {near} of a station"
            + self._weights
        )

    def heading(self, brief: "Brief", unit: "Unit") -> str:
        whom = self.whom(brief)
        return f"{whom[0].upper()}{whom[1:]} within {unit.length(self.distance)}{self._weights}"

    def shown(self, value: float, unit: "Unit") -> str:
        percent = self.charted(value, unit)
        if 0 < value < 1:  # Rounding must not claim everyone, or no one.
            percent = min(max(percent, 0.1), 99.9)
        return f"{percent:.1f} %"

    def figure(self, value: float) -> float:
        return 1 - value

    def charted(self, value: float, unit: "Unit") -> float:
        return 100 * self.figure(value)

    def axis_title(self, unit: "Unit") -> str:
        return f"People within {unit.length(self.distance)} (%)"

    def words(self, value: float, unit: "Unit") -> str:
        return f"{self.shown(value, unit)} within {unit.length(self.distance)}"


OBJECTIVES: dict[str, type[Objective]] = {
    PCentre.name: PCentre,
    PMedian.name: PMedian,
    MaximalCovering.name: MaximalCovering,
}
