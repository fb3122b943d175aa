"""Formats of several files, and archives of several tables, on the page."""

import pytest

from tests.dashboard.helpers import markup, settle, upload
from tests.samples import EAST, WEST, every_format, true_area, zipped


@pytest.mark.parametrize("kind", ["tab", "geodatabase"])
def test_parts_that_are_uploaded_together_make_a_region(page, kind):
    page.uploads.load({name.split("/")[-1]: data for name, data in every_format()[kind].items()})
    settle(page.store)
    area = true_area(WEST) + true_area(EAST)
    assert page.store.preview.brief.region.area == pytest.approx(area, rel=1e-5)


def test_the_tables_of_an_archive_are_offered_by_their_own_names(page):
    table = "name,lat,lon\nMacon,32.8,-83.6\n"
    upload(page, zipped({"old.csv": table, "new.csv": table}), "a_long_name_" * 8 + ".zip")
    form = markup(page)
    assert ">old.csv<" in form and ">new.csv<" in form
