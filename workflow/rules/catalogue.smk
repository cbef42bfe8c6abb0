# A gene catalogue: Prodigal on each genome, Linclust over all their proteins, and tables of the families.
import os
import shlex

CATALOGUE: str = f"{RESULTS}/catalogue"

# Memory for each byte of the proteins, as in sequences.smk, and for each byte of the tables that are read.
CATALOGUE_RATIO: float = 12

# Prodigal cannot learn the genes of a shorter genome from that genome itself.
MIN_TRAINING_BYTES: int = 100_000

# Prints the genetic code of one bin from summary.tsv.
CODE_OF_BIN: str = 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "code") at = i } "bin_" $1 == name && at { print $at }'

# Takes a folder for the proteins and a genome's file. For a short genome Prodigal tries codes 11 and 4 by itself.
FIND_GENES: str = (
    f"code=$(awk -F '\\t' -v name=\"$(basename \"$2\" .fa)\" '{CODE_OF_BIN}' \"$(dirname \"$2\")/../summary.tsv\"); "
    + 'mode="single -g ${code:-11}"; '
    + f'[ "$(wc -c < "$2")" -ge {MIN_TRAINING_BYTES} ] || mode=meta; '
    + shlex.quote(config["prodigal"])
    + ' -q -p $mode -i "$2" -a "$1/$(basename "$2" .fa).faa" -o /dev/null'
)


def prefix_of(place: str) -> str:
    """Each group numbers its bins from 1, so its genes get its folder's name before theirs."""
    return f"{os.path.basename(place.rstrip('/'))}:" if place else ""


rule find_genes:
    input:
        f"{OWN}bins/summary.tsv",
    output:
        directory(f"{OWN}genes"),
    log:
        f"{OWN}logs/genes.log",
    params:
        genomes=lambda wildcards, input: f"{os.path.dirname(input[0])}/genomes",
        command=lambda wildcards: FIND_GENES,
    threads: lambda wildcards: threads_for_shards(*range_of(wildcards))
    resources:
        mem_mb=lambda wildcards, attempt, threads: memory_for(100 * threads, attempt),
    shell:
        "mkdir -p {output:q} && find {params.genomes:q} -name 'bin_*.fa' -print0 | "
        "xargs -0 -r -n 1 -P {threads} sh -c {params.command:q} sh {output:q} 2> {log:q}"


rule gather_proteins:
    input:
        expand(rules.find_genes.output, place=GROUPS),
    output:
        f"{CATALOGUE}/proteins.faa",
    run:
        with open(output[0], "w") as proteins:
            for place, folder in zip(GROUPS, input):
                for name in sorted(os.listdir(folder), key=lambda name: (len(name), name)):
                    if name.endswith(".faa"):
                        with open(f"{folder}/{name}") as own:
                            proteins.writelines(f">{prefix_of(place)}{line[1:]}" if line[0] == ">" else line for line in own)


localrules:
    gather_proteins,


rule cluster_genes:
    input:
        rules.gather_proteins.output,
    output:
        expand(f"{CATALOGUE}/families_{{name}}", name=["cluster.tsv", "rep_seq.fasta", "all_seqs.fasta"]),
    log:
        f"{LOGS}/cluster-genes.log",
    params:
        prefix=f"{CATALOGUE}/families",
        options=shlex.split(config["catalogue_options"]),
    threads: threads_for_shards(0, len(SHARDS))
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_for(CATALOGUE_RATIO * input.size_mb, attempt),
    shell:
        BWTBIN + " cluster {input:q} -o {params.prefix:q} {params.options:q}" + WITHIN_RESOURCES


rule tabulate_families:
    input:
        clusters=rules.cluster_genes.output[0],
        bins=expand(f"{OWN}bins/summary.tsv", place=GROUPS),
    output:
        f"{CATALOGUE}/family_by_genome.tsv",
        f"{CATALOGUE}/family_by_sample.tsv",
    log:
        f"{LOGS}/families.log",
    params:
        script=os.path.join(workflow.basedir, "scripts", "families.py"),
        runs=lambda wildcards, input: [
            word for place, path in zip(GROUPS, input.bins) for word in (prefix_of(place) or ":", os.path.dirname(path))
        ],
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_for(CATALOGUE_RATIO * input.size_mb, attempt),
    shell:
        "python3 {params.script:q} {input.clusters:q} {output:q} {params.runs:q} 2> {log:q}"
