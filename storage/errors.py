"""Errors that are the user's to mend. Their text names the cause and the remedy."""


class BadInput(ValueError):
    """A file, option or query cannot be accepted, and nothing was changed."""


class StoreError(RuntimeError):
    """The store cannot be read or written, and nothing was changed."""
