"""The ground side of the burn law: fitting it, and measuring its error."""

__all__: list[str] = []
