"""What a conjunction or a mission risks."""

__all__: list[str] = []
