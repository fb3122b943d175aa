"""What a planning meeting does with a design: edit it, compare it with others, and keep it."""

from minimax.dashboard.meeting.parts import Meeting

__all__ = ["Meeting"]
