"""The errors that users see. Each message names the place and the cause."""


class StowlineError(Exception):
    """Something failed, and the message says what. The command line exits with 1."""


class InputError(StowlineError, ValueError):
    """The job, list, plan or option cannot be used. The command line exits with 2."""
