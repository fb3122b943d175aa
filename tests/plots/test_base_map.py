"""The base map, its names, and the fonts of printed maps."""

import io
import itertools
import warnings

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from PIL import Image

import minimax
from minimax.model.units import KM
from minimax.plots.arrays.base_map import Extent, Projection, base_map_layers, town_labels
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.print import fonts
from minimax.plots.print.station_map import map_figure, picture

NOTHING = np.empty((0, 4))


def view_of(name, mercator=False):
    canvas = Canvas(minimax.load_region(name), mercator)
    return canvas, Projection.of(canvas), Extent.fitting(canvas.outline.bounds, 800, 600)


@pytest.mark.parametrize(
    ("name", "land", "water"),
    [
        ("georgia", [-81.3, 33.9], [-80.9, 30.4]),
        ("florida", [-83, 31.3], [-80.83, 26.95]),
        ("around:anadyr:300", [-178, 66.9], [-177, 62.7]),
        ("around:longyearbyen:2000", [-45, 77], [0, 70]),
    ],
)
def test_a_printed_map_tells_land_from_water(name, land, water):
    region = minimax.load_region(name)
    figure = map_figure(minimax.evaluate(region, region.from_map([0, 0])), KM)
    (canvas := FigureCanvasAgg(figure)).draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255

    def blueness(point):
        x, y = figure.axes[0].transData.transform(region.to_map(point)[0]).astype(int)
        patch = pixels[y - 2 : y + 3, x - 2 : x + 3]
        return np.median(patch[..., 2] - patch[..., 0])

    assert blueness(land) < -0.005 and blueness(water) > 0.05


@pytest.mark.parametrize("mercator", [False, True])
@pytest.mark.parametrize(("name", "largest"), [("georgia", "Atlanta"), ("fiji", "Nasinu")])
def test_names_never_overlap_and_begin_with_the_largest(name, largest, mercator):
    _, projection, view = view_of(name, mercator)
    labels = town_labels(projection, view, 12, NOTHING)
    assert largest in [label.name for label in labels[:3]]
    boxes = []
    for text, x, y, offset, up, align, size in labels:
        width = TextPath((0, 0), text, size, FontProperties("DejaVu Sans")).get_extents().width
        left = x / view.pixel + offset - width * {"left": 0, "center": 0.5, "right": 1}[align]
        middle = y / view.pixel + up
        boxes.append((left, left + width, middle - size / 2, middle + size / 2))
    for a, b in itertools.combinations(boxes, 2):
        assert a[1] < b[0] or b[1] < a[0] or a[3] < b[2] or b[3] < a[2]


def test_zooming_in_names_smaller_towns_and_names_give_way_to_stations():
    _, projection, view = view_of("georgia")
    near = Extent(-150, 60, -30, 150, 0.15)
    far, close = ({x.name for x in town_labels(projection, v, 12, NOTHING)} for v in (view, near))
    assert len(close - far) > 20
    taken = np.array([[-400, -400, 400, 400]])
    assert town_labels(projection, near, 12, taken) == []


@pytest.mark.parametrize("mercator", [False, True])
@pytest.mark.parametrize("name", ["fiji", "russia", "dc"])
def test_any_view_can_be_drawn_and_stays_light(name, mercator):
    _, projection, home = view_of(name, mercator)
    for zoom in 1e-4, 1, 30, 1e5:
        view = home.widened((zoom - 1) / 2)._replace(pixel=home.pixel * zoom)
        layers = base_map_layers(projection, view)
        assert sum(map(len, layers)) < 200_000 and not np.isinf(np.vstack(layers)).any()
        assert zoom != 1 or len(layers.land) > 10


@pytest.mark.parametrize("name", ["Αθήνα", "東京の観測所", "कानपुर", "\U00013000\U0010fffd"])
def test_no_letter_is_drawn_as_a_box(name):
    sites = {"name": [name], "lon": [-77.0], "lat": [38.9]}
    figure = map_figure(minimax.evaluate("dc", sites), KM)
    figure.axes[0].set_title(name)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        assert Image.open(io.BytesIO(picture(figure, "png", dpi=30))).width
    drawable = all(map(fonts.family_for, name))
    assert (figure.axes[0].get_title() == name) == drawable
    assert (name if drawable else "1") in [text.get_text() for text in figure.axes[0].texts]
