"""The key below the map. It lists only what is drawn."""

from minimax.atlas.bundle import CREDIT
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot
from minimax.plots import style

_DOT = f'<circle cx="8" cy="8" r="6" fill="{style.STATION}"/>'
_SQUARE = f'<path d="M3 3h10v10H3z" fill="{style.EXISTING}" stroke="{style.INK}"/>'
_DIAMOND = f'<path d="M8 0l6 8-6 8-6-8z" fill="{style.STATION}"/>'
_CROSS = f'<path d="M3 3l10 10M13 3L3 13" stroke="{style.WORST}" stroke-width="3"/>'
_LINE = f'<path d="M0 8h16" stroke="{style.WORST}" stroke-width="3"/>'
_HATCH = (
    f'<path d="M1 2h14v12H1zM1 9l7-7M3 14L15 2M10 14l5-5" fill="none" stroke="{style.EXCLUDED}"/>'
)
_RING = f'<circle cx="8" cy="8" r="4" fill="none" stroke="{style.CANDIDATE}"/>'
_SPECK = f'<circle cx="8" cy="8" r="2.5" fill="{style.TO_COVER}"/>'


def legend(brief: Brief, shown: Design | Snapshot | None, longest: str = "") -> str:
    """The key as HTML. `longest` is the distance at the dark end of the shading, if any."""
    entries = [
        (_SQUARE, "Existing station", brief.existing),
        (_DOT, "New station" if brief.existing else "Station", not shown or len(shown.sites)),
        (_DIAMOND, "Pinned", isinstance(shown, Design) and shown.pinned),
        (_CROSS, "Farthest point", True),
        (_LINE, "Worst-case distance", True),
        (_HATCH, "Excluded area", brief.excluded),
        (_RING, "Candidate site", brief.candidates),
        (_SPECK, "Point to cover", brief.cover),
    ]
    keys = "".join(
        f'<span><svg width="16" height="16">{mark}</svg> {words}</span>'
        for mark, words, drawn in entries
        if drawn
    )
    credit = f'<small class="credit">{CREDIT}</small>' * brief.region.on_earth
    return f'<div class="legend muted">{keys}{longest and _shading_key(longest)}{credit}</div>'


def _shading_key(longest: str) -> str:
    swatches = "".join(
        f'<rect x="{10 * i}" width="10" height="12" fill="{colour}"/>'
        for i, colour in enumerate(style.SHADING)
    )
    bar = f'<svg width="{10 * len(style.SHADING)}" height="12">{swatches}</svg>'
    return f"<span>0 {bar} {longest} to a station</span>"
