"""An option, a rule and an objective that are each defined once reach every front end."""

import html
import json
from dataclasses import dataclass
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
import shapely

import minimax
from minimax import InputError
from minimax.dashboard.page import Page
from minimax.dashboard.state.links import query_of, read_link
from minimax.dashboard.state.store import Store
from minimax.model import rules
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote
from minimax.model.objectives import OBJECTIVES, PMedian
from minimax.model.options import Number, Option, Part
from minimax.model.points import Population
from minimax.model.rules import MoreStations, Rule
from minimax.model.settings import OPTIONS
from minimax.model.zones import MappedZone, Zone
from minimax.studies.cases import run_case
from tests.dashboard.helpers import do, markup, text

POST = Option(Part.TUNING, Number(0, 1), 0.5, "how far east the post is", label="Post", name="post")


class NearThePost(PMedian):
    """All the demand is at one post, near the southern edge of the unit square."""

    name, title, about = "post", "Near the post", "the least distance from the post"
    needs = ()

    def demand(self, brief):
        return Population(np.array([[self.settings["post"], 0.1]]), np.ones(1))

    def sentence(self, brief, unit):
        return "the post is near a station"


NORTH = Option(
    Part.QUESTION, Number(0, 9, whole=True), 0, "in the north", label="North", name="north"
)


@dataclass(frozen=True)
class InTheNorth(Rule):
    """So many stations stand in the northern fifth of the unit square."""

    zone: MappedZone
    least: int

    more_stations, breach_kind = MoreStations.HELP, DesignNote.ZONE_TOO_FEW

    @classmethod
    def of(cls, brief, settings):
        if not settings["north"]:
            return []
        area = minimax.load_region(shapely.box(0, 0.8, 1, 1))
        return [cls(MappedZone(Zone(area, None, 0), brief.region), settings["north"])]

    def breach(self, design):
        count = int(self.zone.holds(design.network).sum())
        if count >= self.least:
            return None
        return Note(self.breach_kind, zone="north", count=count, need=self.least)

    def add_penalty(self, penalties):
        penalties.require_stations(self.zone, self.least)

    def add_rows(self, program):
        program.add_row(self.zone.holds(program.places), self.least, np.inf)

    def sentence(self, unit):
        return f"The north must have {self.least}."


@pytest.fixture(autouse=True)
def toys(monkeypatch):
    monkeypatch.setitem(OPTIONS, "post", POST)
    monkeypatch.setitem(OPTIONS, "north", NORTH)
    monkeypatch.setitem(OBJECTIVES, "post", NearThePost)
    monkeypatch.setattr(rules, "RULES", [*rules.RULES, InTheNorth])


ASKED = {"goal": "post", "post": 0.9, "north": 2, "effort": "quick"}


def assert_answers(sites):
    """Of three stations, one is on the post and two are in the north."""
    south, *others = sorted(np.asarray(sites).tolist(), key=lambda site: site[1])
    assert south == pytest.approx([0.9, 0.1], abs=1e-3)
    assert [y >= 0.8 for _, y in others] == [True, True]


def test_the_library():
    design = minimax.design("cube:2", 3, **ASKED)
    assert_answers(design.sites)
    assert (design.goal, design.method) == ("post", "constrained-search")
    with pytest.raises(InputError, match="post is 2; use a number from 0 to 1"):
        minimax.design("cube:2", 3, post=2)


def test_the_rule_alone_calls_for_the_constrained_search_and_advises_a_number():
    assert (minimax.design("cube:2", 3, north=3, effort="quick").sites[:, 1] >= 0.8).all()
    with pytest.raises(InputError, match=r"'north' has 1 station.*With 2 new stations"):
        minimax.design("cube:2", 1, north=2, effort="quick")


def test_highs_proves_a_choice_under_the_rules_rows():
    """Without the rows, it would find a choice nearer to the post, and prove nothing of this."""
    candidates = [[0.9, 0.1], [0.8, 0.2], [0.1, 0.9], [0.9, 0.85], [0.5, 0.95]]
    design = minimax.design("cube:2", 1, **ASKED | {"north": 1}, candidates=candidates)
    assert (design.sites.tolist(), design.optimal) == ([[0.9, 0.85]], True)


def test_the_command_line(cli):
    flags = "--goal post --post 0,9 --north 2 --effort quick --json"
    assert_answers(cli("design", "cube:2", "-n", 3, *flags.split()).json["sites"])
    shown = " ".join(cli("design", "--help").out.split())
    assert "post, the least distance from the post" in shown
    assert "how far east the post is (default 0.5)" in shown


def test_a_study(tmp_path, monkeypatch):
    def in_this_process(cases, workers):  # Another would not know the toys.
        return ((case, run_case(case)) for case in cases)

    monkeypatch.setattr("minimax.studies.on_this_machine", in_this_process)
    options = "\n".join(f"{name} = {json.dumps(value)}" for name, value in ASKED.items())
    (tmp_path / "s.toml").write_text(f'regions = ["cube:2"]\nn = 3\n[options]\n{options}')
    assert minimax.study(tmp_path / "s.toml")["goal"].tolist() == ["post"]
    assert_answers(pd.read_csv(tmp_path / "s-results" / "designs.csv")[["x1", "x2"]])


def test_a_plan_file_and_its_report(tmp_path):
    design = minimax.design("cube:2", 3, **ASKED)
    minimax.save(design, tmp_path / "plan.json")
    plan = minimax.open_plan(tmp_path / "plan.json")
    assert plan.design.settings == design.settings and plan.design.settings["post"] == 0.9
    assert (plan.options["goal"], plan.options["north"]) == ("post", 2)
    minimax.save(plan, tmp_path / "report.html")
    report = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    assert "so that the post is near a station. The north must have 2." in report


def test_the_page_and_its_link():
    page = Page(store := Store(read_link({"region": "cube:2", "n": "3", "effort": "quick"})))
    assert all(words in markup(page, "question") for words in ("Near the post", "Post", "North"))
    do(page, "Question", "choose_goal", "post")
    do(page, "Question", "enter", "post", "0,9")
    do(page, "Question", "enter", "north", "2")
    do(page, "Question", "run")
    assert_answers(store.design.sites)

    query = query_of(store.plan, "map", 1)
    assert read_link(dict(parse_qsl(query[1:]))).plan.options == store.options

    page.toolbar.editor.move(int(store.design.sites[:, 1].argmax()), [0.5, 0.5])
    assert "'north' has 1 station, and its rule asks for 2" in text(page, "summary")


@dataclass(frozen=True)
class AtMostFour(Rule):
    more_stations, breach_kind = MoreStations.HURT, DesignNote.ZONE_TOO_FEW

    @classmethod
    def of(cls, brief, settings):
        return [cls()]

    def breach(self, design):
        return Note(DesignNote.SENTENCE, text="Too many.") if len(design.sites) > 4 else None

    def add_penalty(self, penalties):
        pass

    def add_rows(self, program):
        pass

    def sentence(self, unit):
        return "At most four."


def test_for_a_rule_that_more_stations_hurt_the_advice_is_fewer(monkeypatch):
    monkeypatch.setattr(rules, "RULES", [AtMostFour])
    with pytest.raises(InputError, match="With 4 new stations, every rule can be kept"):
        minimax.design("cube:2", 9, effort="quick")
    # Four stations reach 0.3536, and three 0.5039.
    assert len(minimax.design("cube:2", radius=0.36, effort="quick").sites) == 4
    with pytest.raises(InputError, match="No other number of stations"):
        minimax.design("cube:2", radius=0.2, effort="quick")
