"""How near to the best possible is a design?"""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from minimax.methods.bounds.certifier import Certifier
from minimax.methods.workers import Stopped, Workers
from minimax.model.design import Design
from minimax.model.settings import check
from minimax.model.source import Length


def prove(
    design: Design,
    *,
    radius: Length | None = None,
    progress: Callable[[float], object] | None = None,
    stop: threading.Event | None = None,
) -> Design:
    """The same design with a `proof`, and so with a far tighter `lower_bound`.

    Given a `radius` that the design meets, the proof is instead of how many new stations are
    necessary for it. `progress` is called with the share that is done, and setting `stop` keeps
    what has been proven so far.

    >>> from minimax import design
    >>> found = prove(design("cube:2", 2))
    >>> found.radius < 1.01 * found.lower_bound
    True
    """
    n = len(design.sites)
    for_target = radius is not None
    radius = design.radius if radius is None else check("radius", radius, design.region.on_earth)
    certifier = Certifier(design.open_brief)
    if not for_target and (not n or design.lower_bound >= radius):
        return design
    with Workers(1, stop) as workers, suppress(Stopped):
        if for_target:
            enough = n if design.radius <= radius else design.brief.most_sites
            found = certifier.most_stations(radius, enough, workers)
        else:
            found = certifier.longest_radius(n, radius, workers)
        for best in found:
            if progress:
                progress(best.done)
    points = design.region.from_space(best.points)
    proof = certifier.checked(float(best.radius), points, best.weights, for_target)
    if not for_target and design.proof and design.proof.bound_for(n) > proof.bound_for(n):
        return design  # An earlier proof was the tighter.
    return replace(design, proof=proof)
