"""Draw the figures of the manual: `python -m benchmarks.figures`."""

from pathlib import Path

import shapely
from matplotlib.figure import Figure

import minimax
from minimax.plots import style
from minimax.spaces.polygon import Polygon

IMAGES = Path(__file__).parent.parent / "docs" / "images"


def polish() -> None:
    region = minimax.load_region("georgia")
    assert isinstance(region.space, Polygon)
    before = minimax.design(region, 20, polish=False)
    after = minimax.design(region, 20, start=before, effort="thorough")
    figure = Figure(figsize=(9, 5), layout="constrained")
    for axes, design, title in zip(
        figure.subplots(1, 2), (before, after), ("mMc-PSO", "Polished"), strict=True
    ):
        axes.fill(*shapely.get_coordinates(region.outline).T, fc=style.REGION, ec=style.INK)
        for site in design.sites:
            axes.plot(*region.to_map(region.circle(site, design.radius)).T, c=style.ACCENT, lw=0.5)
        axes.plot(*region.to_map(design.sites).T, "o", c=style.STATION)
        gaps = region.from_space(region.space.gaps(region.to_space(design.sites), 0.999).point)
        label = "gaps within 0.1 % of the radius"
        axes.plot(*region.to_map(gaps).T, "D", c=style.SELECTED, ms=5, label=label)
        ends = region.to_map([design.farthest_point, design.sites[design.nearest_site]])
        axes.plot(*ends.T, "x-", c=style.WORST, lw=2, ms=10, mew=2, markevery=[0])
        axes.set(title=f"{title}: {design.radius:.1f} km", aspect="equal")
        axes.set_axis_off()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", frameon=False)
    figure.savefig(IMAGES / "polish.png", dpi=100)


if __name__ == "__main__":
    polish()
