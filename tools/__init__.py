"""Scripts that write parts of the source. They are not installed."""
