"""The key below a map. It lists the marks that are drawn, except those in the sidebar's list."""

from minimax.model.design import Design, Snapshot


def legend_keys(*shown: Design | Snapshot | None) -> dict[str, str]:
    """Words for each mark of the `legend` macro."""
    drawn = [each for each in shown if each is not None]
    designs = [each for each in drawn if isinstance(each, Design)]
    live = [each for each in drawn if isinstance(each, Snapshot)]
    existing = any(len(each.existing) for each in drawn)
    entries = [
        ("existing", "Existing", existing),
        ("new", "New station" if existing else "Station", any(len(each.sites) for each in drawn)),
        ("particle", "Designs being tried", any(each.particles is not None for each in live)),
        ("pinned", "Pinned", any(each.pinned for each in designs)),
        ("closed", "Closed", any(each.brief.closed for each in designs)),
        ("worst", "Farthest point from a station", bool(drawn)),
    ]
    return {mark: words for mark, words, present in entries if present}
