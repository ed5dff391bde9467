"""The error of a run whose input was not at fault."""


class RunError(RuntimeError):
    """Nothing could be published. If a bug was the cause, its traceback is in a note."""
