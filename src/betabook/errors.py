"""The errors and the warning that betabook raises."""

import inspect
import warnings


class InputError(ValueError):
    """A value, parameter or file that cannot be used. The message names it."""


class ConvergenceError(RuntimeError):
    """An iteration ended without an answer. The message says why."""


class LedgerError(AssertionError):
    """A published number no longer has the verdict stored with it."""


class AccuracyWarning(UserWarning):
    """A result is less certain than was asked for, or rests on an input that looks mistaken."""


def warn_the_caller(message: str) -> None:
    """Give an AccuracyWarning at the user's own line, however deep in the library its cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("betabook", "numpy"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)
