"""The flight software on the far end of a wire."""

__all__: list[str] = []
