"""All that stays on the ground: truth, planners, reports and the command line."""

__all__: list[str] = []
