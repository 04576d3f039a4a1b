"""Manoeuvre planners, and the fitting of the burn law."""

__all__: list[str] = []
