import base64
import json
import threading
from unittest.mock import Mock

import panel as pn
import pytest
import shapely

from minimax.dashboard.data.finders import find_region, find_system, system_name
from minimax.dashboard.data.region_panel import RegionPanel
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.widgets.transfer import Transfer
from minimax.readers.contents import Contents
from tests.dashboard.helpers import settle


@pytest.fixture
def panel(store):
    return RegionPanel(MapView(store))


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
    upload = Transfer(taken, Mock())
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
    upload = Transfer(taken, refused, limit=10)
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
    panel.pick(str(path))
    settle(panel.store)
    assert panel.store.region.name == "Georgia"
    assert panel.intake.problem


def test_a_feature_can_be_picked_after_the_whole_file_was_too_large(panel):
    store = panel.store
    world = collection(a=(0, 0, 1, 1), b=(120, 0, 121, 1), c=(-120, 0, -119, 1))
    panel.intake.load({"world.geojson": world})
    settle(store)
    panel.form.use()
    settle(store)
    assert (store.mode, store.region.name) == (Mode.READ_FILE, "Georgia")
    assert "too large" in panel.intake.problem
    panel.form.filter.ticks.ticked = [1]
    panel.form.use()
    settle(store)
    assert (store.mode, panel.intake.problem) == (Mode.ASK, "")
    assert store.region.area == pytest.approx(12_309, rel=1e-3)


def test_a_table_with_unusual_headings_asks_for_its_columns(panel):
    panel.intake.load({"corners.csv": b"p,q,r\n10,50,7\n11,50,8\n11,51,9\n10,51,3\n"})
    settle(panel.store)
    form = panel.form
    assert (panel.store.mode, form.x.visible, form.x.options[1:]) == (
        Mode.READ_FILE,
        True,
        ["p", "q", "r"],
    )
    form.x.index, form.y.index = 1, 2
    form.use()
    settle(panel.store)
    assert panel.store.region.area == pytest.approx(7_892, rel=2e-3)


def test_a_slow_file_blocks_nothing_and_loses_to_a_later_choice(panel, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(Contents, "of_files", lambda *_: release.wait(120) and None)
    panel.intake.load({"<b>slow</b>.zip": b""})
    panel.store.tasks.poll()
    shown = "".join(pane.object for pane in panel.layout.select(pn.pane.HTML))
    assert "Reading &lt;b&gt;slow" in shown
    panel.pick("texas")
    settle(panel.store)
    release.set()
    assert (panel.store.region.name, panel.intake.reading) == ("Texas", None)


def test_a_crossed_drawing_is_repaired_with_a_note_and_undo_takes_back_a_drag(panel):
    tool = panel.tool
    tool.start()
    for corner in [(-84, 32), (-83, 33), (-83, 32), (-84, 33), (-84, 33)]:
        panel.store.draw(tool.sketch.add(corner))
    crossed = tool.sketch
    assert len(crossed.current.corners) == 4
    panel.store.draw(crossed.move(0, 1, (-80, 30)))
    panel.store.undo()
    assert tool.sketch == crossed
    tool.finish()
    settle(panel.store)
    assert panel.store.region.parts == 2
    assert panel.store.region.notes
    assert panel.intake.origin == crossed
    panel.store.undo()
    assert (panel.store.region.name, panel.store.undo_label) == ("Georgia", "")


def test_undo_stops_where_a_drawing_began_and_cancel_leaves_no_step(panel, store):
    store.choose("n", 5)
    panel.tool.start()
    store.draw(store.sketch.add((-84, 32)))
    for _ in range(3):
        store.undo()
    assert (store.sketch, store.options["n"]) == (Sketch(), 5)
    panel.tool.cancel()
    assert (store.sketch, store.redo_label) == (None, "")
    store.undo()
    assert store.options["n"] == 4


def test_a_ring_needs_three_corners_before_the_next_begins():
    two = Sketch().add((0, 0)).add((1, 0))
    assert not two.complete and two.begin(hole=True) == two
    assert two.add((1, 1)).begin(hole=True).begin(hole=False).complete
