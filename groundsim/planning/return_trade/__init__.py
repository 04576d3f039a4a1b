"""Reiter's trade study: how far to dodge and how to come back, weighed by risk, fuel and time."""

__all__: list[str] = []
