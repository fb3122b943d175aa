import base64
import json
import re
import threading
from unittest.mock import Mock

import pytest
import shapely

import minimax
from minimax.dashboard.data.finders import find_region
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.widgets.transfer import Transfer
from minimax.model.units import KM
from minimax.readers.formats.contents import Contents
from minimax.readers.guessing.crs import Footprint, crs_candidates, system_name
from tests.dashboard.helpers import do, markup, pick, text, upload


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


def test_a_system_is_chosen_by_where_it_lands(store):
    kanpur = shapely.box(8_930_000, 3_048_000, 8_950_000, 3_063_000)
    footprint = Footprint(shapely.get_coordinates(kanpur), kanpur.area)
    truth = minimax.load_region(kanpur, crs=3857).area
    for words in "Uttar Pradesh", "kanpur", "", "web mercator":
        found = [x for x in crs_candidates(words, footprint, store.region) if x.code == "EPSG:3857"]
        assert found[0].words(KM) == f"Kanpur, India · {KM.area(found[0].km2)}"
        assert found[0].km2 == pytest.approx(truth, rel=0.01)
    assert crs_candidates("Uttar Pradesh", footprint, store.region)[0].code == "EPSG:3857"
    (wrong,) = crs_candidates("epsg: 32644", footprint, store.region)
    assert wrong.doubts == ("Outside its area of use", "In the sea")
    assert system_name("+init=some/file:1") is None


def test_the_region_box_works_by_keys_and_a_town_lists_its_offers(page, store):
    do(page, "RegionPanel", "find", "atlanta")
    do(page, "RegionPanel", "press", "Enter", "")
    assert "Within 25 km of Atlanta" in text(page, "region")
    for key in ["ArrowDown"] * 3 + ["Enter"]:
        do(page, "RegionPanel", "press", key, "")
    assert store.region.name == "Fulton County, Georgia" and "listbox" not in markup(page)


def test_islets_are_left_out_and_brought_back(page, store):
    pick(page, "fiji")
    whole = store.region
    do(page, "RegionPanel", "inspect")
    do(page, "DataForm", "trim", "1,000")
    assert "in 2 parts" in text(page) and "fiji&min_part_area=1000" in page.shell.showing["query"]
    do(page, "RegionPanel", "inspect")
    do(page, "DataForm", "trim", "")
    assert store.region is whole


def test_a_path_in_the_region_box_is_not_read(page, store, tmp_path):
    path = tmp_path / "region.geojson"
    path.write_bytes(collection(a=(0, 0, 1, 1)))
    pick(page, str(path))
    assert store.region.name == "Georgia" and store.notice.is_problem


def test_a_feature_can_be_picked_after_the_whole_file_was_too_large(page, store):
    upload(page, collection(a=(0, 0, 1, 1), b=(120, 0, 121, 1), c=(-120, 0, -119, 1)), "a.geojson")
    assert "too large" in page.form.problem
    do(page, "DataForm", "tick", "1", "on")
    assert store.region.name == "Georgia" and page.map_view.canvas.region.name == "b"
    do(page, "DataForm", "use")
    assert store.region.area == pytest.approx(12_309, rel=1e-3)


def test_a_table_with_unusual_headings_asks_for_its_columns(page, store):
    upload(page, b"p,q,r\n10,50,7\n11,50,8\n11,51,9\n10,51,3\n", "corners.csv")
    assert "columns" in page.uploads.asked
    do(page, "DataForm", "choose_coordinate", "x", "p")
    do(page, "DataForm", "choose_coordinate", "y", "q")
    do(page, "DataForm", "use")
    assert store.region.area == pytest.approx(7_892, rel=2e-3)


def test_a_slow_file_blocks_nothing_and_loses_to_a_later_choice(page, store, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(Contents, "of_files", lambda *_: release.wait(120) and None)
    page.uploads.load({"<b>slow</b>.zip": b""})
    assert "Reading &lt;b&gt;slow" in markup(page)
    pick(page, "texas")
    release.set()
    assert (store.region.name, page.uploads.draft) == ("Texas", None)


def test_a_crossed_drawing_is_repaired_with_a_note_and_undo_takes_back_a_drag(page, store):
    do(page, "RegionPanel", "draw")
    for corner in [(-84, 32), (-83, 33), (-83, 32), (-84, 33), (-84, 33)]:
        store.draw(store.sketch.add(corner))
    crossed = store.sketch
    assert len(crossed.current.corners) == 4
    store.draw(crossed.move(0, 1, (-80, 30)))
    store.undo()
    do(page, "DrawTool", "finish")
    do(page, "RegionPanel", "inspect")
    assert store.region.parts == 2 and "Repaired" in text(page)
    do(page, "DataForm", "edit_drawing")
    assert store.sketch == crossed
    do(page, "DrawTool", "cancel")
    store.undo()
    assert (store.region.name, store.undo_label) == ("Georgia", "")


def test_undo_stops_where_a_drawing_began_and_cancel_leaves_no_step(page, store):
    store.choose("n", 5)
    do(page, "RegionPanel", "draw")
    store.draw(store.sketch.add((-84, 32)))
    for _ in range(3):
        store.undo()
    assert (store.sketch, store.options["n"]) == (Sketch(), 5)
    do(page, "DrawTool", "cancel")
    assert (store.sketch, store.redo_label) == (None, "")
    store.undo()
    assert store.options["n"] == 4


def test_a_ring_needs_three_corners_before_the_next_begins():
    two = Sketch().add((0, 0)).add((1, 0))
    assert not two.complete and two.begin(hole=True) == two
    assert two.add((1, 1)).begin(hole=True).begin(hole=False).complete


def test_a_click_picks_what_it_was_aimed_at_though_the_list_has_changed_since(page, store):
    do(page, "RegionPanel", "open")
    aimed = re.search(r'aria-label="Texas"[^>]*data-value="([^"]+)"', markup(page))[1]
    do(page, "RegionPanel", "find", "tex")
    do(page, "RegionPanel", "choose", aimed)
    assert store.region.name == "Texas"
