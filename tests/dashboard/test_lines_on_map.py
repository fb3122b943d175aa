"""Roads on the page."""

import numpy as np

import minimax
from tests.dashboard.helpers import do, drawn, go_to, run, text, upload
from tests.readers.test_lines import ROADS, VALE


def test_roads_are_counted_drawn_as_lines_and_name_their_stations(page, store):
    go_to(store, minimax.load_region(VALE))
    upload(page, ROADS.read_bytes(), "roads.geojson")
    assert "2 lines to cover" in text(page) and "taken as points at most" in text(page)
    do(page, "DataForm", "choose_role", "candidates")
    do(page, "DataForm", "use")
    run(store)
    assert "Candidate lines" in text(page) and set(store.design.names) == {
        "North Road",
        "South Road",
    }
    assert np.isnan(drawn(page, "candidates-lines")["x"]).sum() == 1
    assert not len(drawn(page, "candidates")["x"]) and not len(drawn(page, "cover-lines")["x"])
    go_to(store, minimax.load_region("georgia"))
    assert store.brief.candidates is None
