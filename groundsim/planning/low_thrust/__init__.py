"""De Vittori's planner: one window of tangential thrust, for hours or days of warning."""

__all__: list[str] = []
