"""Whether this process is one of several that `mpiexec` or `srun` started."""

import os

#: Set this to `off` to run each process on its own, as for an ensemble.
SWITCH = "WAVECAST_MPI"

#: The variables that give a process its rank and their number: Open MPI's, MPICH's and Slurm's.
_LAUNCHERS = (
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("PMIX_RANK", "SLURM_STEP_NUM_TASKS"),
)


def launched() -> tuple[int, int]:
    """This process's rank, and the number of ranks."""
    if os.environ.get(SWITCH) != "off":
        for rank, size in _LAUNCHERS:
            if rank in os.environ and size in os.environ:
                return int(os.environ[rank]), int(os.environ[size])
    return 0, 1
