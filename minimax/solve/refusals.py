"""The errors for requests that cannot be met, each with what would work."""

from collections.abc import Sequence
from typing import Any

from minimax.errors import InputError
from minimax.methods.registry import CONSTRAINED_SEARCH, DEFAULT_METHOD, METHODS
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote
from minimax.model.rules import Remedy
from minimax.model.settings import Settings, fitted_phases
from minimax.solve.request import Request
from minimax.text import counted

#: The most broken rules that an error lists. Chosen.
MOST_LISTED = 3


def refuse_wrong_method(request: Request) -> None:
    """Refuse a method that cannot answer the question."""
    brief, settings = request.brief, request.settings
    if settings.min_spacing and brief.region.outline is None:
        message = Note(DesignNote.NEEDS_A_MAP, option="min_spacing", region=brief.region.name)
        raise InputError(message, "min_spacing")
    if request.method.name == CONSTRAINED_SEARCH:
        if settings.method not in (DEFAULT_METHOD, CONSTRAINED_SEARCH) or not settings.polish:
            raise InputError(
                f"Goals about people, zones, a spacing and closing stations need {DEFAULT_METHOD} "
                "with its polish. Use that method, which is the default.",
                "method",
            )
        if brief.region.outline is None:
            raise InputError(
                "The constrained search needs a two-dimensional region with an outline, which "
                f"{brief.region.name} is not. Use {DEFAULT_METHOD}, with the default goal.",
                "method",
            )
    only_existing = brief.with_input("existing", None).plain
    able = [
        name
        for name, method in METHODS.items()
        if method.takes_inputs or (only_existing and method.takes_existing)
    ]
    if not brief.plain and request.method.name not in able:
        what = (
            "existing stations"
            if only_existing
            else "excluded areas, candidates or points to cover"
        )
        raise InputError(
            f"{settings.method} cannot work with {what}. Use {', '.join(able)}.", "method"
        )


def refuse_without_candidates(brief: Brief) -> None:
    if not brief.most_sites:
        message = "A station stands at every candidate already. Add others, or leave them out."
        raise InputError(message, "candidates", remedy={"candidates": None})


def refuse_numbers(request: Request) -> None:
    """Refuse too many stations to place or to close."""
    brief, settings = request.brief, request.settings
    if settings.n:
        refuse_without_candidates(brief)
    if brief.listed is not None and settings.n > len(brief.listed):
        raise InputError(
            f"n is {settings.n}, but there are only {len(brief.listed)} points to choose from. "
            "Use fewer.",
            "n",
            remedy=for_count(settings, len(brief.listed)),
        )
    if not settings.close:
        return
    new = 1 if settings.radius else settings.n
    closable = int(brief.closable.sum())
    most = min(closable, len(brief.closable) + new - 1)
    if settings.close <= most:
        return
    kept = len(brief.kept.intersection(brief.existing_rows.tolist()))
    why = f"with {kept:,} kept open" if kept else "and at least one station must remain"
    remedy = {"close": most} if most or new else {"close": 0, "n": 1}
    raise InputError(
        f"{brief.region.name} has {counted(closable + kept, 'existing station')}, {why}. "
        f"Close at most {most}, not {settings.close}.",
        "close",
        remedy=remedy,
    )


def for_count(settings: Settings, n: int) -> dict[str, Any]:
    """The keywords that ask for n sites in place of the settings' own number."""
    return {"n": n, "phases": fitted_phases(settings.phases, n)} if settings.phases else {"n": n}


def not_met(
    nearest: Design, remedies: Sequence[Remedy], *remarks: Note, missed: Sequence[Note] = ()
) -> InputError:
    """The error for a search whose best design breaks a rule, or has `missed` something else.

    The remedies go together, and the remarks follow them.
    """
    breaches, why = (*nearest.breaches, *missed), []
    if breaches:
        why.append(Note(DesignNote.IN_THE_NEAREST, breaches=breaches[:MOST_LISTED]))
    if len(breaches) > MOST_LISTED:
        why.append(Note(DesignNote.MORE_BREACHES, count=len(breaches) - MOST_LISTED))
    why += [remedy.advice for remedy in remedies] or [Note(DesignNote.NO_COUNT_WORKS)]
    changes = {name: value for remedy in remedies for name, value in remedy.changes.items()}
    message = Note(DesignNote.NOT_MET, count=len(nearest.sites), why=[*why, *remarks])
    return InputError(message, next(iter(changes), "n"), remedy=changes, nearest=nearest)
