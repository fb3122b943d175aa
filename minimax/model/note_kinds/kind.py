"""The base of the kinds of note."""

from enum import Enum


class Kind(Enum):
    """What a note is about. Its value is the pattern of the note's words.

    `NoteFormatter` explains the patterns' marks. Plan files store a kind by its name alone, so the
    names of all topics differ, and a kind that is renamed comes back as a plain SENTENCE.
    """
