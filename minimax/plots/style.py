"""Colours shared by every figure.

They come from Okabe and Ito's and Paul Tol's colour-blind-safe sets. Red is kept for the worst
case alone, and nothing near it is green.
"""

from collections.abc import Sequence

import numpy as np

WORST = "#d7191c"
STATION = "#0b3c68"
EXISTING = "#56b4e9"
EXCLUDED = "#6b7280"
CANDIDATE = "#5b6773"
TO_COVER = "#7b5fb5"
#: The colour of each role's lines, and their width in pixels.
LINES = {"candidates": ("#aab3bc", 2.6), "cover": (TO_COVER, 1.2)}
ZONE = "#6a3d9a"
ACCENT = "#0072b2"
SELECTED = "#e69f00"
INK = "#1f2933"
MUTED = "#5b6773"
REGION = "#fcf8e8"
BORDER = "#9aa5b1"
SEA = "#cfe3f0"
RIVER = "#9cc3de"
LAND = "#e9e9e6"
DISTRICT = "#cbcac2"
TOWN = "#4d5761"
SERVICE_AREA = "#4a3f8f"
SUBDIVISION = "#a39e8b"
BREACH = "#b0127f"

# From the first phase to the last, and from a low number to a high one. Both read in grey too.
PHASES = (STATION, "#1f9e9a", "#f0e442")
LEVELS = ("#fde7f0", "#c994c7", "#8856a7", "#2d0a4e")
CORRELATIONS = ("#f7fbff", EXISTING, STATION)
CATEGORIES = ("#0072b2", "#f0e442", "#009e73", "#cc79a7", "#56b4e9", "#332288", "#e69f00")
OTHER_CATEGORY = "#555555"
NO_VALUE = "#c8c8c8"

# From few people to many.
PEOPLE = ("#f3cf8b", "#e69f00", "#9c6500")

# From clean air to dirty: ColorBrewer's BuPu, which reads in grey too and has none of the people's
# orange.
POLLUTION = ("#edf8fb", "#bfd3e6", "#9ebcda", "#8c96c6", "#8c6bb1", "#88419d", "#6e016b")

# Pale near a station and darker far from one, but never so dark that the red line is lost.
SHADING = ("#ffffe5", "#f3f9cf", "#dcf0c8", "#bce4d0", "#98d3da", "#78bcdc", "#629fd2", "#5f80c2")

# From a small error of the map to a large one: the paler part of ColorBrewer's YlOrBr.
ERROR = ("#ffffe5", "#fff7bc", "#fee391", "#fec44f", "#fe9929", "#cc4c02")

# Okabe and Ito's colours without their vermilion, which is too near the worst case's red.
CLUSTERS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#0072b2", "#c9bb20", "#8c8c8c")
CLUSTER_ALPHA = 0.3
PARTICLE = "#39424d"

#: Bokeh's markers, each with matplotlib's symbol for it. Particles take them in turn.
MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "diamond": "D",
    "inverted_triangle": "v",
    "plus": "P",
    "star": "*",
    "hex": "h",
    "square_pin": "X",
}

# Stages that can follow one another in a run, or after "Keep improving", differ.
STAGE_COLOURS = {
    "start": "#777777",
    "clustering": "#0072b2",
    "post-processing": "#e69f00",
    "polish": "#009e73",
    "minimaxpro": "#332288",
    "rules": "#882255",
    "people": "#332288",
    "lloyd": "#56b4e9",
    "ward": "#56b4e9",
    "covering": "#56b4e9",
    "lattice": "#56b4e9",
    "maxpro": "#332288",
}

#: A colour and a marker for each method, so that neither has to tell them apart alone.
_METHOD_LOOKS = {
    "mMc-PSO + polish": (STATION, "circle"),
    "BIP": ("#e69f00", "triangle"),
    "mMc-PSO": ("#56b4e9", "square"),
    "Principal points": ("#009e73", "diamond"),
    "FFF": ("#777777", "inverted_triangle"),
    "mMc": ("#999933", "plus"),
    "miniMaxPro": ("#aa4499", "star"),
    "MaxPro": ("#000000", "hex"),
    "Lattice": ("#882255", "square_pin"),
}


def shades(ramp: Sequence[str], count: int) -> list[str]:
    """So many colours, evenly from one end of a ramp to the other."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp]).T
    places = np.linspace(0, len(ramp) - 1, count)
    mixed = np.array([np.interp(places, range(len(ramp)), channel) for channel in channels])
    return [f"#{bytes(colour).hex()}" for colour in mixed.T.round().astype(int).tolist()]


def method_look(title: str, index: int = 0) -> tuple[str, str]:
    """A method's colour and Bokeh marker. One of another name takes the `index`-th."""
    return _METHOD_LOOKS.get(title) or list(_METHOD_LOOKS.values())[index % len(_METHOD_LOOKS)]
