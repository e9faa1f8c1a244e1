"""The two ways a command fails. Their messages are shown to the user as they are."""


class WavecastError(Exception):
    """A failure with a message that names its cause."""

    exit_status = 1


class InputError(WavecastError):
    """A wrong config or input file."""

    exit_status = 2


class RunError(WavecastError):
    """A failure after the run began."""
