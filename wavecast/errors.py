"""The ways a command fails. Their messages are shown to the user as they are."""

from datetime import timedelta


class WavecastError(Exception):
    """A failure with a message that names its cause."""

    exit_status = 1
    #: Under MPI: it happened in a run that this rank has to itself.
    alone = False


class InputError(WavecastError):
    """A wrong config or input file."""

    exit_status = 2


class NotThereError(InputError):
    """An input file that does not exist, or does not span the run. It may yet arrive."""

    #: How much too early its records end, if that is what is wrong.
    short_by: timedelta | None = None


class RunError(WavecastError):
    """A failure after the run began."""


class TryAgainError(WavecastError):
    """Nothing is wrong, but the work is not done: the run was told to stop, or another is busy."""

    exit_status = 75  # EX_TEMPFAIL
