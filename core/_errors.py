"""The errors that reach a user as one sentence."""


class InputError(ValueError):
    """Input that cannot be used. The message gives the cause and the cure."""


class Cancelled(Exception):
    """The user stopped the work."""
