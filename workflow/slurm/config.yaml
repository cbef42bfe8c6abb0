# A profile for Snakemake 7. Choose a partition, an account or a time limit with SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT.
cluster: >-
  mkdir -p "$(dirname {log:q})" &&
  sbatch --parsable --job-name=bwtbin-{rule} --cpus-per-task={threads} --mem={resources.mem_mb} --output={log:q}.slurm
cluster-status: status
cluster-cancel: scancel
jobs: 100
restart-times: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60
max-status-checks-per-second: 1
