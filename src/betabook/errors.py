"""The errors and the warning that betabook raises."""


class InputError(ValueError):
    """A value, parameter or file that cannot be used. The message names it."""


class ConvergenceError(RuntimeError):
    """An iteration ended without an answer. The message says why."""


class LedgerError(AssertionError):
    """A published number no longer has the verdict stored with it."""


class AccuracyWarning(UserWarning):
    """A result is less certain than was asked for, or rests on an input that looks mistaken."""
