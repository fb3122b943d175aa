"""The plan as the browser keeps it: whole, but for readings or a surface that are too large."""

import json
from weakref import WeakKeyDictionary

from minimax.dashboard.state.air_inputs import with_inputs
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.brief import Brief
from minimax.model.plan import Plan
from minimax.plan_file.write import encode_plan
from minimax.readers.roles import ROLES

#: The most bytes of either. Chosen, since the copy is sent again after every change.
LARGEST_KEPT = 8 * 2**20
#: What a message calls each, by its role.
NOUNS = {"readings": "the readings", "pollution": "the pollution surface"}
#: The key under which a copy lists the roles that it lacks.
_LEFT_OUT = "left_out_of_copy"

_sizes: WeakKeyDictionary[Readings | Surface, int] = WeakKeyDictionary()


def too_large(plan: Plan) -> list[str]:
    """The roles whose input the copy leaves out. It is slow the first time for each input."""
    bare, roles = Brief(plan.brief.region), []
    for name in NOUNS:
        item = getattr(plan.brief, ROLES[name].field)
        if item is None:
            continue
        if item not in _sizes:
            alone = Plan(bare.with_input(ROLES[name].field, item))
            _sizes[item] = len(encode_plan(alone)) - len(encode_plan(Plan(bare)))
        if _sizes[item] > LARGEST_KEPT:
            roles.append(name)
    return roles


def encode_copy(plan: Plan, without: list[str]) -> str:
    for name in without:
        plan = with_inputs(plan, plan.brief.with_input(ROLES[name].field, None))
    text = encode_plan(plan).decode()
    return json.dumps(json.loads(text) | {_LEFT_OUT: without}) if without else text


def left_out_of(copy: bytes) -> list[str]:
    """The roles that a sound copy says it lacks."""
    listed = json.loads(copy).get(_LEFT_OUT) if _LEFT_OUT.encode() in copy else None
    return [name for name in NOUNS if isinstance(listed, list) and name in listed]
