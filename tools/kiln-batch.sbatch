#!/bin/sh
# Runs `kiln batch` as a Slurm array job, one shard a task:
#
#     sbatch --array=1-20 --cpus-per-task=8 kiln-batch.sbatch MANIFEST [OPTION]...
#
# The manifest, the recipes and the output folder must be on a file system that all nodes share. KILN names the
# program if it is not on the PATH.
#
#SBATCH --job-name=kiln
#SBATCH --array=1-8
#SBATCH --output=kiln-%A-%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
set -eu

first=${SLURM_ARRAY_TASK_MIN:?submit this script with sbatch}
count=$SLURM_ARRAY_TASK_COUNT
if [ $((SLURM_ARRAY_TASK_MAX - first + 1)) -ne "$count" ]; then
    echo "kiln-batch.sbatch: --array must be a range with no gaps, such as 1-20; finished rows cost next to nothing" >&2
    exit 2
fi

exec "${KILN:-kiln}" batch --shard $((SLURM_ARRAY_TASK_ID - first + 1))/"$count" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
