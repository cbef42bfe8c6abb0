# A profile for Snakemake 8 and 9, which need snakemake-executor-plugin-slurm.
# Choose a partition, an account or a time limit with --default-resources slurm_partition=NAME slurm_account=NAME runtime=MINUTES.
executor: slurm
jobs: 100
retries: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60
