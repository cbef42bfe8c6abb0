# Each pass of Linclust: chunks of k-mers, then parts of the alignments, joined by the greedy step.
import shlex

# Jobs past the last pass that the options ask for add nothing, and `bwtbin cluster` would run any that were left.
PASSES: int = 3

# Memory for each byte of input. The shortest peptides need this much, and proteins a third of it.
CLUSTER_RATIO: float = 12

SEQUENCES: str = config["sequences"]
SEQUENCES_MB: float = unpacked_mb(SEQUENCES)
OPTIONS: list[str] = shlex.split(config["cluster_options"])
STEP_BEFORE: dict[str, str] = {"align": "kmers", "greedy": "align"}
JOBS: dict[str, int] = {"kmers": config["kmer_jobs"], "align": config["align_jobs"], "greedy": 1}


def files_of(step: str, number: int) -> list[str]:
    return [f"{WORK}/pass{number}-{step}-{part + 1}-of-{JOBS[step]}" for part in range(JOBS[step])]


def earlier_files(wildcards: Wildcards) -> list[str]:
    number = int(wildcards.number)
    last_pass = files_of("greedy", number - 1) if number > 1 else []
    return last_pass + (files_of(STEP_BEFORE[wildcards.step], number) if wildcards.step in STEP_BEFORE else [])


def step_arguments(wildcards: Wildcards) -> list[str]:
    part = [] if wildcards.step == "greedy" else ["--part", f"{wildcards.part}/{wildcards.parts}"]
    return [*OPTIONS, *part, *(word for path in earlier_files(wildcards) for word in ("--from", path))]


rule linclust_step:
    input:
        sequences=SEQUENCES,
        earlier=earlier_files,
    output:
        temp(f"{WORK}/pass{{number,[0-9]+}}-{{step,kmers|align|greedy}}-{{part,[0-9]+}}-of-{{parts,[0-9]+}}"),
    log:
        f"{LOGS}/pass{{number}}-{{step}}-{{part}}-of-{{parts}}.log",
    params:
        arguments=step_arguments,
    threads: threads_for(SEQUENCES_MB)
    resources:
        mem_mb=lambda wildcards, attempt: memory_for(CLUSTER_RATIO * SEQUENCES_MB, attempt),
    shell:
        BWTBIN + " cluster-step {wildcards.step} {input.sequences:q} -o {output:q} {params.arguments:q}" + WITHIN_RESOURCES


rule cluster:
    input:
        sequences=SEQUENCES,
        last_pass=files_of("greedy", PASSES),
    output:
        expand(f"{RESULTS}/clusters_{{name}}", name=["cluster.tsv", "rep_seq.fasta", "all_seqs.fasta"]),
    log:
        f"{LOGS}/cluster.log",
    params:
        prefix=f"{RESULTS}/clusters",
        options=OPTIONS + (["--clstr"] if config["clstr"] else []),
    threads: threads_for(SEQUENCES_MB)
    resources:
        mem_mb=lambda wildcards, attempt: memory_for(CLUSTER_RATIO * SEQUENCES_MB, attempt),
    shell:
        BWTBIN + " cluster {input.sequences:q} --from {input.last_pass:q} -o {params.prefix:q} {params.options:q}" + WITHIN_RESOURCES
