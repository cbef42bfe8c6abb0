# A gene catalogue: the families of all runs' proteins, and their tables.
import os
import shlex

CATALOGUE: str = f"{RESULTS}/catalogue"

# Memory for each byte of the proteins, as in sequences.smk, and as much again for their depths.
CATALOGUE_RATIO: float = 24


def protein_mb(summaries: list[str]) -> float:
    folders = [f"{os.path.dirname(path)}/genes" for path in summaries]
    files = [entry for folder in folders if os.path.isdir(folder) for entry in os.scandir(folder)]
    return sum(entry.stat().st_size for entry in files if entry.name.endswith(".faa")) / 1e6


rule catalogue:
    input:
        expand(f"{OWN}bins/summary.tsv", place=GROUPS),
    output:
        f"{CATALOGUE}/family_by_genome.tsv",
        f"{CATALOGUE}/family_by_sample.tsv",
        f"{CATALOGUE}/proteins.faa",
        expand(f"{CATALOGUE}/families_{{name}}", name=["cluster.tsv", "rep_seq.fasta", "all_seqs.fasta"]),
    log:
        f"{LOGS}/catalogue.log",
    params:
        folder=CATALOGUE,
        runs=lambda wildcards, input: [os.path.dirname(path) for path in input],
        names=["--names", *(os.path.basename(place.rstrip("/")) for place in GROUPS)] if any(GROUPS) else [],
        options=shlex.split(config["catalogue_options"]),
    threads: threads_for_shards(0, len(SHARDS))
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_for(CATALOGUE_RATIO * protein_mb(input), attempt),
    shell:
        BWTBIN + " catalogue {params.runs:q} -o {params.folder:q} {params.names:q} {params.options:q}" + WITHIN_RESOURCES
