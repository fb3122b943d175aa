import base64
import json
import threading
from unittest.mock import Mock

import panel as pn
import pytest
import shapely

from minimax.dashboard import loading
from minimax.dashboard.finders import find_region, find_system, system_name
from minimax.dashboard.map_view import MapView
from minimax.dashboard.region_panel import RegionPanel
from minimax.dashboard.state import State
from minimax.dashboard.upload import Upload
from minimax.plots.sketch import Sketch


@pytest.fixture
def panel():
    return RegionPanel(MapView(State()))


def settle(state):
    while state.jobs.busy:
        threading.Event().wait(0.005)
        state.poll()


def collection(**boxes):
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": shapely.box(*box).__geo_interface__,
        }
        for name, box in boxes.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def chunk(data):
    return {"step": "chunk", "data": base64.b64encode(data).decode()}


def test_an_upload_is_put_together_from_its_chunks():
    taken = Mock()
    upload = Upload(taken, Mock())
    for message in [
        {"step": "begin", "size": 5},
        {"step": "file", "name": "a.shp"},
        chunk(b"ab"),
        chunk(b"cd"),
        {"step": "file", "name": "folder/a.dbf"},
        chunk(b"e"),
    ]:
        assert upload.receive(message)
    upload.receive({"step": "end"})
    taken.assert_called_once_with({"a.shp": b"abcd", "a.dbf": b"e"})


def test_the_server_counts_the_bytes_whatever_size_was_announced():
    taken, refused = Mock(), Mock()
    upload = Upload(taken, refused, limit=10)
    assert not upload.receive({"step": "begin", "size": 11})
    upload.receive({"step": "begin", "size": 1})
    upload.receive({"step": "file", "name": "a"})
    assert [upload.receive(chunk(b"1234")) for _ in range(4)] == [True, True, False, False]
    upload.receive({"step": "end"})
    taken.assert_not_called()
    assert ["limit" in str(call.args[0]) for call in refused.call_args_list] == [True, True]


@pytest.mark.parametrize(
    ("text", "first"),
    [("georgia", "Georgia"), ("fulton georg", "Fulton County, Georgia"), ("FRANCE", "France")],
)
def test_search_puts_the_likeliest_region_first(text, first):
    assert find_region(text).matches[0].label == first


def test_coordinate_systems_are_found_by_code_or_by_place():
    assert [match.key for match in find_system("epsg: 2240").matches] == ["EPSG:2240"]
    assert "EPSG:2240" in [match.key for match in find_system("georgia west feet").matches]
    assert system_name("+init=some/file:1") is None


def test_a_path_in_the_region_box_is_not_read(panel, tmp_path):
    path = tmp_path / "region.geojson"
    path.write_bytes(collection(a=(0, 0, 1, 1)))
    panel.state.pick(str(path))
    settle(panel.state)
    assert panel.state.region.name == "Georgia"
    assert panel.state.refusal


def test_a_feature_can_be_picked_after_the_whole_file_was_too_large(panel):
    state = panel.state
    world = collection(a=(0, 0, 1, 1), b=(120, 0, 121, 1), c=(-120, 0, -119, 1))
    panel.loading.open({"world.geojson": world})
    settle(state)
    panel.loading.use()
    settle(state)
    assert (state.mode, state.region.name) == ("file", "Georgia")
    assert "too large" in state.refusal
    panel.loading.use(where={"name": ["b"]})
    settle(state)
    assert (state.mode, state.refusal) == ("ask", "")
    assert state.region.area == pytest.approx(12_309, rel=1e-3)


def test_a_table_with_unusual_headings_asks_for_its_columns(panel):
    panel.loading.open({"corners.csv": b"p,q,r\n10,50,7\n11,50,8\n11,51,9\n10,51,3\n"})
    settle(panel.state)
    assert (panel.state.mode, panel.loading.columns) == ("file", ["p", "q", "r"])
    panel.loading.use_columns("p", "q")
    settle(panel.state)
    assert panel.state.region.area == pytest.approx(7_892, rel=2e-3)


def test_a_slow_file_blocks_nothing_and_loses_to_a_later_choice(panel, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(loading.Contents, "of_files", lambda *_: release.wait() and None)
    panel.loading.open({"<b>slow</b>.zip": b""})
    panel.state.poll()
    shown = "".join(pane.object for pane in panel.layout.select(pn.pane.HTML))
    assert "Reading &lt;b&gt;slow" in shown
    panel.state.pick("texas")
    release.set()
    settle(panel.state)
    assert (panel.state.region.name, panel.loading.file) == ("Texas", None)


def test_a_crossed_drawing_is_repaired_with_a_note_and_undo_takes_back_a_drag(panel):
    tool = panel.tool
    tool.start()
    for corner in [(-84, 32), (-83, 33), (-83, 32), (-84, 33), (-84, 33)]:
        tool.edit(tool.sketch.add(corner))
    crossed = tool.sketch
    assert len(crossed.current.corners) == 4
    tool.edit(crossed.move(0, 1, (-80, 30)))
    tool.undo()
    assert tool.sketch == crossed
    tool.finish()
    settle(panel.state)
    assert panel.state.region.parts == 2
    assert panel.state.region.notes


def test_a_ring_needs_three_corners_before_the_next_begins():
    two = Sketch().add((0, 0)).add((1, 0))
    assert not two.complete and two.begin(hole=True) == two
    assert two.add((1, 1)).begin(hole=True).begin(hole=False).complete
