"""The one form for an input: what it is for, how it is read, and what came of it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from minimax.atlas.catalogue import key_of
from minimax.dashboard.data.origins import PlanWithOrigins, Trimmed
from minimax.dashboard.data.plan_layers import account_of, count_of, moved_to
from minimax.dashboard.data.upload_draft import UploadSummary
from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.fields import length_text, parse_area, parse_zone_rule
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.view import LONGEST_TEXT, MOST_TICKS, View, action, file_stem, item_at
from minimax.errors import InputError
from minimax.model.note import Notes, of_kind
from minimax.model.note_kinds import DENSITY_KINDS, DOUBT_KINDS, PeopleNote, RegionNote
from minimax.model.outlines import without_small_parts
from minimax.model.plan import Plan
from minimax.model.typed_numbers import text_of
from minimax.model.units import unit_for
from minimax.readers.areas.named_regions import listed_region
from minimax.readers.formats.contents import Upload
from minimax.readers.guessing.crs import CrsCandidate, crs_candidates, describe_place, system_name
from minimax.readers.roles import (
    AREAS_OPTIONS,
    DATE_ORDERS,
    POLLUTION_COLUMN,
    POPULATION_AREAS,
    READINGS_DATES,
    REGION_ROLE,
    ROLES,
    Option,
)
from minimax.text import counted, without_common_folder
from minimax.writers.export import encode_region

ROLE_TITLES = {role.name: role.title for role in (REGION_ROLE, *ROLES.values())}


class DataForm(View):
    """The side panel about an upload, or about an input that is in the plan already.

    `redraw` begins a drawing from an earlier one.
    """

    def __init__(self, uploads: Uploads, redraw: Callable[[Sketch], None]) -> None:
        super().__init__(uploads.store)
        self.uploads, self._redraw, self._finding = uploads, redraw, Task(uploads.store.tasks)
        self.roles = ROLE_TITLES
        #: The switch as it was set, until that change has landed.
        self.border_wanted: bool | None = None
        self._reset()
        uploads.param.watch(self._follow_draft, ["draft", "role"])
        uploads.param.watch(self._follow_outcome, "outcome")

    def _reset(self) -> None:
        self._column: str | None = None
        self.narrowing = self.system_query = ""
        self.systems: list[CrsCandidate] = []
        self.choosing_system = False
        self._finding.cancel()

    def _follow_draft(self, *events: Any) -> None:
        for event in events:
            if event.name == "role":
                stale = event.old is not event.new
            elif event.old is None or event.new is None:
                stale = True
            else:
                stale = event.old.upload is not event.new.upload
            if stale:
                self._reset()

    def _follow_outcome(self, event: object) -> None:
        error = self._error
        if error is not None and error.field == "crs" and not self.choosing_system:
            self.find_system("")

    @property
    def _error(self) -> InputError | None:
        return self.uploads.outcome.error if self.uploads.outcome else None

    # What the template reads

    @property
    def summary(self) -> UploadSummary:
        draft = self.uploads.draft
        if draft is None or draft.summary is None:
            return UploadSummary()
        return draft.summary

    @property
    def layer_choices(self) -> dict[str, str]:
        """The label of each layer or sheet, after that of choosing none."""
        layers = self.summary.layers
        choices = {"": "All together" if any(layers.values()) else "The likeliest"}
        for (name, count), label in zip(
            layers.items(), without_common_folder([*layers]), strict=True
        ):
            choices[name] = f"{label} ({count:,})" if count else label
        return choices

    @property
    def answers(self) -> dict[str, Any]:
        return self.uploads.draft.answers if self.uploads.draft else {}

    @property
    def item(self) -> Any:
        """What the form describes: what was read, or else what is in the plan."""
        return self.uploads.outcome.item if self.uploads.outcome else self.uploads.editing

    @property
    def problem(self) -> str:
        error = self._error
        if error is None:
            return ""
        if error.field == "crs" and not self.answers.get("crs") and self.systems:
            return (
                "The file does not say clearly where on Earth it is. Choose the line with the "
                "right place and size, or type a place to get others."
            )
        return self.store.formatter.explain(error)

    def holds(self) -> str:
        """Such as "281 rows: 33 existing stations"."""
        role, item, unit = self.uploads.role, self.item, self.store.wanted_unit
        if role is REGION_ROLE:
            size = f"{unit_for(item, unit).area(item.area)} in {counted(item.parts, 'part')}"
            if not item.on_earth or item.key:
                return size
            place, at_sea = describe_place(item.from_map([0, 0])[0])
            if at_sea and item.parts == 1:
                return f"{place} · {size} · In the sea"
            return f"{place} · {size}"
        count = count_of((self.store.preview or self.store.plan).brief, role, item)
        tally = getattr(item, "tally", None)
        return f"{counted(tally.read, tally.noun)}: {count}" if tally else count

    def account(self) -> list[str]:
        brief = (self.store.preview or self.store.plan).brief
        role, lines = self.uploads.role, account_of(brief, self.uploads.role, self.item)
        if role.holds == "readings" and brief.existing is not self.store.brief.existing:
            count = counted(len(brief.used_existing.names), "open station")
            lines.insert(1, f"Their {count} will be the existing network.")
        return [self.store.formatter.say(line) for line in lines if line not in self._doubts]

    @property
    def _doubts(self) -> Notes:
        if self.uploads.role.holds != "people" or self.item is None:
            return ()
        return of_kind(self.item.notes, *DOUBT_KINDS, PeopleNote.TRY_DENSITY)

    @property
    def warning(self) -> str:
        """Why the number of people may be wrong. It stands out from the other notes."""
        return " ".join(map(self.store.formatter.say, self._doubts))

    def typed_options(self, asked: bool) -> list[Option]:
        """The options with no control of their own that an error has asked for, or else the rest.

        They are those of readings, of a surface, and of the areas of a census table.
        """
        role = self.uploads.role
        if self.areas_title:
            return [x for x in AREAS_OPTIONS if (x.name in self.uploads.asked) == asked]
        if role.holds not in ("readings", "surface") or self.uploads.draft is None:
            return []
        options = list(role.extras)
        if "layer" in self.uploads.asked and len(self.summary.layers) < 2:
            options += [option for option in role.options if option.name == "layer"]
        return [option for option in options if (option.name in self.uploads.asked) == asked]

    def choices(self, option: Option) -> list[str]:
        """The values that one of those is known to take. With none, it is typed."""
        if option is POLLUTION_COLUMN and option.name not in self.uploads.asked:
            return list(self.summary.values)[:MOST_TICKS]
        if option is READINGS_DATES:
            return list(self.uploads.asked.get(option.name) or DATE_ORDERS)
        return list(self.uploads.asked.get(option.name, ()))

    @property
    def column(self) -> str:
        """The column whose values can be ticked, or ""."""
        where = self.answers.get("where") or {}
        name = self._column
        if name is None:
            name = next(iter(where), self.summary.likely_filter)
        return name if name in self.summary.values else ""

    def ticks(self) -> tuple[list[tuple[int, str, bool]], int]:
        """The values on show, each with its index and its tick; and how many more there are."""
        ticked = set((self.answers.get("where") or {}).get(self.column, []))
        values, wanted = list(enumerate(self.summary.values[self.column])), key_of(self.narrowing)
        found = [(k, value) for k, value in values if wanted in key_of(value)] if wanted else values
        shown = [(k, value, value in ticked) for k, value in found[:MOST_TICKS]]
        return shown, len(found) - len(shown)

    @property
    def count_columns(self) -> list[str]:
        return self.summary.table_columns or list(self.summary.values)

    @property
    def is_density(self) -> bool:
        """As the user has said, or else as the file does."""
        said = self.answers.get("population_density")
        return (
            bool(self.item and of_kind(self.item.notes, *DENSITY_KINDS)) if said is None else said
        )

    @property
    def areas_title(self) -> str:
        """The name of the file that was given as a census table's areas, if any."""
        areas = self.answers.get(POPULATION_AREAS.name)
        return areas.title if isinstance(areas, Upload) else ""

    @property
    def takes_areas(self) -> bool:
        """Whether the upload is a table of people that has no places of its own."""
        if self.uploads.role.holds != "people" or not self.summary.table_columns:
            return False
        joined = self.item and of_kind(self.item.notes, PeopleNote.JOINED)
        return bool(joined or self.areas_title or "columns" in self.uploads.asked)

    @property
    def name_columns(self) -> list[str]:
        """The columns that could name the points, if the role takes one."""
        role = self.uploads.role
        return list(self.summary.values) if role.names_keyword in role.keywords else []

    @property
    def system(self) -> str:
        if code := self.answers.get("crs"):
            return system_name(code) or code
        return getattr(self.item, "crs", None) or "As the file says"

    @property
    def zone_distance(self) -> str:
        return length_text(self.answers.get("zone_distance"), self.store.unit)

    @property
    def smallest_part(self) -> str:
        notes = of_kind(self.store.region.notes, RegionNote.SMALL_PARTS)
        return text_of(notes[-1].values["least"]) if notes else ""

    @property
    def sketch(self) -> Sketch | None:
        """The drawing that the region was made from, if any."""
        if self.uploads.role is not REGION_ROLE or self.item is None:
            return None
        origin = self.uploads.origins.of(self.item)
        return origin if isinstance(origin, Sketch) else None

    # Actions

    @action
    def choose_role(self, name: str) -> None:
        self.uploads.change_role(ROLES.get(name, REGION_ROLE))

    @action
    def choose_layer(self, name: str) -> None:
        self._column = None
        self.uploads.amend(layer=name if name in self.summary.layers else None)

    @action
    def choose_column(self, name: str) -> None:
        self._column, self.narrowing = name, ""
        if not name and self.answers.get("where"):
            self.uploads.amend(where={})

    @action
    def narrow(self, text: str) -> None:
        self.narrowing = text[:LONGEST_TEXT]

    @action
    def tick(self, index: str, on: str) -> None:
        values, where = self.summary.values.get(self.column, []), self.answers.get("where") or {}
        at = item_at(values, index)
        if at is None:
            return
        self._column = name = self.column
        kept = [value for value in where.get(name, []) if value != values[at]]
        if on:
            kept.append(values[at])
        where = where | {name: kept}
        self.uploads.amend(where={key: ticked for key, ticked in where.items() if ticked})

    @action
    def choose_coordinate(self, axis: str, name: str) -> None:
        """The columns count once both are chosen."""
        pair = dict(self.answers.get("axes", {})) | {axis: name}
        chosen = [pair.get("x"), pair.get("y")]
        self.uploads.amend(axes=pair, columns=chosen if all(chosen) else None)

    @action
    def find_system(self, text: str = "") -> None:
        if (draft := self.uploads.draft) is None:
            return
        query = text[:LONGEST_TEXT]
        self.choosing_system, self.system_query = True, query
        role = self.uploads.role
        region = None if role is REGION_ROLE else self.store.region
        self._finding.start(
            lambda *_: crs_candidates(query, draft.footprint(role), region),
            partial(setattr, self, "systems"),
            lambda error: setattr(self, "systems", []),
        )

    @property
    def finding(self) -> bool:
        return self._finding.running

    @action
    def choose_system(self, code: str) -> None:
        if system_name(code):
            self.choosing_system = False
            self.uploads.amend(crs=code)

    @action
    def include_closed(self, on: str) -> None:
        self.uploads.amend(include_closed=bool(on))

    @action
    def choose_names(self, name: str) -> None:
        column = name if name in self.name_columns else None
        self.uploads.amend(**{self.uploads.role.names_keyword: column})

    @action
    def choose_count(self, name: str) -> None:
        others = [x for x in (self.answers.get("population_column") or [])[1:] if x != name]
        self.uploads.amend(population_column=[name, *others] if name else None)

    @action
    def tick_group(self, name: str, on: str) -> None:
        if columns := self.answers.get("population_column"):
            groups = [x for x in columns[1:] if x != name]
            if on:
                groups.append(name)
            self.uploads.amend(population_column=[columns[0], *groups])

    @action
    def tick_density(self, on: str) -> None:
        self.uploads.amend(population_density=bool(on))

    @action
    def choose_areas(self) -> None:
        self.uploads.expect_areas()

    @action
    def answer(self, name: str, text: str) -> None:
        if any(option.name == name for option in self.typed_options(name in self.uploads.asked)):
            self.uploads.amend(**{name: text.strip() or None})

    @action
    def set_zone_rule(self, name: str, text: str) -> None:
        if name in ("zone_distance", "zone_stations"):
            self.uploads.amend(**{name: parse_zone_rule(name, text, self.store.unit)})

    @action
    def count_abroad(self, on: str) -> None:
        def change(plan: Plan) -> Plan:
            return plan.with_brief(plan.brief.with_input("across_border", bool(on)))

        def settled(outcome: Plan | InputError) -> None:
            self.border_wanted = None
            if isinstance(outcome, InputError):
                self.store.refuse(outcome)

        self.border_wanted = bool(on)
        self.store.edits.submit(Edit(change, "switch at the border", settled, settled, topic=self))

    @action
    def trim(self, text: str) -> None:
        store, least = self.store, parse_area(text)
        origin, whole = self.uploads.origins.of(store.region), store.region
        if isinstance(origin, Trimmed):
            whole = origin.whole
        elif whole.key and self.smallest_part:
            whole = listed_region(whole.key)

        def landed(before: Plan) -> None:
            self.uploads.close()

        def change(plan: Plan) -> PlanWithOrigins:
            region = without_small_parts(whole, least)
            moved = moved_to(plan, region, self.uploads.origins)
            if region is whole:
                return moved
            return PlanWithOrigins(moved.plan, {**moved.origins, region: Trimmed(whole)})

        self.uploads.submit(change, "leave out small parts", landed, topic=self)

    @action
    def edit_drawing(self) -> None:
        if self.sketch:
            self._redraw(self.sketch)

    @action
    def download_region(self) -> None:
        self.send_file(
            f"{file_stem(self.store.region.name)}.geojson",
            partial(encode_region, self.store.region),
        )

    @action
    def use(self) -> None:
        self.uploads.use()

    @action
    def remove(self) -> None:
        self.uploads.remove()

    @action
    def cancel(self, *key: str) -> None:
        self.uploads.close()
