#!/usr/bin/env bash
#SBATCH --job-name=embrittle
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=32
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
#
# Usage: sbatch slurm_job.sh CASE.prm [options]
# Five minutes before the time is up, Slurm signals the ranks. They write a checkpoint and exit with
# status 3, and the job goes back into the queue.

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
srun "${EMBRITTLE:-embrittle}" "$@" --resume
status=$?
if [ "$status" -eq 3 ]; then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
