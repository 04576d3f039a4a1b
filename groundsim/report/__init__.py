"""Self-contained HTML reports and their plots."""

__all__: list[str] = []
