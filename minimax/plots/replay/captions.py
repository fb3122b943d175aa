"""What happens at each step of a run, in words for a class."""

from typing import NamedTuple

from minimax.methods.registry import activity_of

#: The stage of the last picture, which shows the design itself.
DONE = "done"


class Caption(NamedTuple):
    """The name of a stage or of a part of its rounds, and a sentence or two about it."""

    lead: str
    words: str


STAGE_TITLES = {
    "start": "Start",
    "clustering": "Clustering",
    "post-processing": "Closing the gap",
    "polish": "Polish",
    "minimaxpro": "miniMaxPro",
    "rules": "Search",
    "people": "Search",
    "lloyd": "k-means",
    "covering": "Choosing",
    DONE: "Done",
}

#: By the stage and the phase.
_CAPTIONS = {
    ("start", ""): Caption(
        "Scatter",
        "The stations begin at random. A cluster, in one colour, is all that is nearest to one "
        "station.",
    ),
    ("start", "swarm"): Caption(
        "A swarm", "Other designs begin at random too. Each is a particle, with a shape of its own."
    ),
    ("clustering", "assign"): Caption(
        "Assign", "Each point joins its nearest station, and takes its colour."
    ),
    ("clustering", "move"): Caption(
        "Move",
        "Each station goes to the centre of its cluster. The higher q is, the harder the farthest "
        "points pull.",
    ),
    ("clustering", "cluster"): Caption(
        "Cluster",
        "In every particle, each station goes to the centre of its cluster. The higher q is, the "
        "harder far points pull.",
    ),
    ("clustering", "fly"): Caption(
        "Fly",
        "Each particle is pulled towards its own best design and the swarm’s. It overshoots, and "
        "so tries new layouts.",
    ),
    ("post-processing", "scatter"): Caption(
        "Scatter", "The particles begin again round the best design."
    ),
    ("post-processing", ""): Caption(
        "Fly",
        "They fly without clustering, and only the red line counts. A shorter one makes a new best "
        "design.",
    ),
    ("polish", ""): Caption(
        "Slide and hop",
        "Stations slide together until the longest gaps are equal. Several designs then hop to "
        "other layouts, and the best is kept. This stage is not in the paper.",
    ),
    ("minimaxpro", "loosen"): Caption(
        "Loosen",
        "The stations stood in rows, so all move at once to leave them. The red line may be too "
        "long on the way.",
    ),
    ("minimaxpro", ""): Caption(
        "Spread",
        "Each station in turn steps out of line with the others along each axis, as far as the "
        "allowance for the red line lets it.",
    ),
    ("rules", ""): Caption(
        "Slide and hop",
        "Several designs hop from layout to layout. The best is kept: first for keeping the rules, "
        "and then for a short red line.",
    ),
    ("people", ""): Caption(
        "Slide and hop",
        "Several designs hop from layout to layout. The best for people is kept, so the red line "
        "may grow.",
    ),
    ("lloyd", ""): Caption(
        "Move",
        "Each station goes to the mean of its cluster. That serves the typical point, and leaves "
        "the corners far away.",
    ),
    ("covering", ""): Caption(
        "Cover",
        "The search asks whether some choice of places covers all within a shorter distance.",
    ),
    (DONE, ""): Caption("The design", "The red line runs to the point that is served worst."),
}


def stage_title(stage: str) -> str:
    return STAGE_TITLES.get(stage) or activity_of(stage)


def caption_of(stage: str, phase: str) -> Caption:
    plain = Caption(stage_title(stage), "The best design so far is on show.")
    return _CAPTIONS.get((stage, phase), plain)
