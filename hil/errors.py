"""The error of this package."""


class HilError(Exception):
    """A link, tool or recording that cannot be used. The message says why, and what to do."""
