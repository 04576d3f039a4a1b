"""One finite burn in the last minutes before closest approach (Reiter, 2016)."""

__all__: list[str] = []
