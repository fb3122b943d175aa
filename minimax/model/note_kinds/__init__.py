"""Every kind of note, by topic, and every reason to leave a row out."""

from minimax.model.note_kinds.air import AirNote
from minimax.model.note_kinds.coordinates import CoordinateNote
from minimax.model.note_kinds.designs import PROOF_KINDS, DesignNote
from minimax.model.note_kinds.files import FileNote
from minimax.model.note_kinds.kind import Kind
from minimax.model.note_kinds.people import DENSITY_KINDS, DOUBT_KINDS, PeopleNote
from minimax.model.note_kinds.reasons import Reason
from minimax.model.note_kinds.regions import RegionNote
from minimax.model.note_kinds.tables import TableNote

__all__ = [
    "DENSITY_KINDS",
    "DOUBT_KINDS",
    "KINDS",
    "PROOF_KINDS",
    "AirNote",
    "CoordinateNote",
    "DesignNote",
    "FileNote",
    "Kind",
    "PeopleNote",
    "Reason",
    "RegionNote",
    "TableNote",
]

#: Each kind by the name under which a plan file stores it.
KINDS = {kind.name: kind for topic in Kind.__subclasses__() for kind in topic}
