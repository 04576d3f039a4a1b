"""Truth: forces, sensors and thrusters."""

__all__: list[str] = []
