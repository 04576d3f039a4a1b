"""Sheikh's planner: one impulse to avoid, and two to be back in the slot on time."""

__all__: list[str] = []
