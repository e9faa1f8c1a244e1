#!/usr/bin/env bash
# Runs a config of any length under Slurm:  sbatch scripts/wavecast.slurm config.yaml
# Five minutes before the time limit wavecast writes a restart, and the job queues itself again.
#SBATCH --job-name=wavecast
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@300
#SBATCH --requeue
#SBATCH --open-mode=append

"${WAVECAST:-wavecast}" run "${1:?name a config}" --resume --threads "${SLURM_CPUS_PER_TASK:-1}" &
model=$!
trap 'kill -TERM "$model" 2>/dev/null' TERM
wait "$model"
status=$?
if [ "$status" -gt 128 ]; then  # the signal ended the wait, and not yet the model
    wait "$model"
    status=$?
fi
if [ "$status" -eq 75 ]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
