"""The errors for requests that cannot be met, each with what would work."""

from minimax.errors import InputError
from minimax.methods.registry import CONSTRAINED_SEARCH, DEFAULT_METHOD, METHODS
from minimax.model.design import Design
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.solve.request import Request
from minimax.text import counted

#: The most broken rules that an error lists. Chosen.
MOST_LISTED = 3


def refuse_wrong_method(request: Request) -> None:
    """Refuse a method that cannot answer the question."""
    brief, settings = request.brief, request.settings
    if request.method.name == CONSTRAINED_SEARCH:
        if settings.method not in (DEFAULT_METHOD, CONSTRAINED_SEARCH) or not settings.polish:
            raise InputError(
                f"Goals about people, zones and closing stations need {DEFAULT_METHOD} with its "
                "polish. Use that method, which is the default.",
                "method",
            )
        if brief.region.outline is None:
            raise InputError(
                "The constrained search needs a two-dimensional region with an outline, which "
                f"{brief.region.name} is not. Use {DEFAULT_METHOD}, with the default goal.",
                "method",
            )
    if not brief.plain and not request.method.takes_inputs:
        able = ", ".join(name for name, other in METHODS.items() if other.takes_inputs)
        raise InputError(
            f"{settings.method} cannot work with existing stations, excluded areas, candidates or "
            f"points to cover. Use {able}.",
            "method",
        )


def refuse_numbers(request: Request) -> None:
    """Refuse too many stations to place or to close."""
    brief, settings = request.brief, request.settings
    if brief.listed is not None and settings.n > len(brief.listed):
        raise InputError(
            f"n is {settings.n}, but there are only {len(brief.listed)} points to choose from. "
            "Use fewer.",
            "n",
        )
    if not settings.close:
        return
    new = 1 if settings.radius else settings.n
    closable = int(brief.closable.sum())
    most = min(closable, len(brief.closable) + new - 1)
    if settings.close > most:
        raise InputError(
            f"{brief.region.name} has {counted(closable, 'existing station')}, and at least one "
            f"station must remain. Close at most {most}, not {settings.close}.",
            "close",
        )


def not_met(nearest: Design, remedy: Note) -> InputError:
    """The error for a search whose best design still breaks a rule."""
    why = [Note(Kind.IN_THE_NEAREST, breaches=nearest.breaches[:MOST_LISTED]), remedy]
    field = "max_radius" if remedy.kind is Kind.LIMIT_WORKS else "n"
    return InputError(Note(Kind.NOT_MET, count=len(nearest.sites), why=why), field)
