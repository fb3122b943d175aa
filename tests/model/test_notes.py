"""The kinds of note."""

from minimax.model.note_kinds import KINDS, Kind


def test_no_two_topics_have_a_kind_of_one_name():
    """A plan file stores only the name."""
    assert len(KINDS) == sum(len(topic) for topic in Kind.__subclasses__())
