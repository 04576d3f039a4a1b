"""The files and quantities that people hand in and take away."""

__all__: list[str] = []
