# A whole study: the best genome of each species among all runs, and then every sample against those, a job for each.
import os
import shlex

STUDY: str = f"{RESULTS}/study"
SAMPLES: list[str] = list(dict.fromkeys(lane["name"] for lane in LANES))
BINNED: list[str] = expand(f"{OWN}bins/summary.tsv", place=GROUPS)


# Memory for each byte of the genomes, and what is needed beside that.
PROFILE_RATIO: float = 2
PROFILE_MB: int = 500


def genome_mb() -> float:
    return sum(os.path.getsize(f"{folder}/{name}") for folder, _, names in os.walk(f"{STUDY}/species") for name in names) / 1e6


def lanes_of(wildcards: Wildcards) -> list[dict[str, str]]:
    return [lane for lane in LANES if lane["name"] == SAMPLES[int(wildcards.sample)]]


def lane_arguments(wildcards: Wildcards) -> list[str]:
    lanes = lanes_of(wildcards)
    words = [word for lane in lanes for word in (("-1", lane["R1"], "-2", lane["R2"]) if lane["R2"] else (lane["R1"],))]
    return [*words, f"--sample={lanes[0]['name']}"]


rule choose_species:
    input:
        BINNED,
    output:
        genomes=directory(f"{STUDY}/species"),
        table=f"{STUDY}/species.tsv",
    log:
        f"{LOGS}/species.log",
    params:
        folders=[*map(os.path.dirname, BINNED), *RUNS],
    threads: threads_for_shards(0, len(SHARDS))
    resources:
        mem_mb=lambda wildcards, attempt: memory_for(4 * PROFILE_MB, attempt),
    shell:
        BWTBIN + " compare {params.folders:q} --representatives {output.genomes:q} -o {output.table:q}" + WITHIN_RESOURCES


rule profile_sample:
    input:
        genomes=rules.choose_species.output.genomes,
        reads=lambda wildcards: tracked([path for lane in lanes_of(wildcards) for path in (lane["R1"], lane["R2"]) if path]),
    output:
        directory(f"{WORK}/profile-{{sample,[0-9]+}}"),
    log:
        f"{LOGS}/profile-{{sample}}.log",
    params:
        reads=lane_arguments,
    threads: lambda wildcards: threads_for(sum(unpacked_mb(lane["R1"]) for lane in lanes_of(wildcards)))
    resources:
        mem_mb=lambda wildcards, attempt: memory_for(PROFILE_RATIO * genome_mb() + PROFILE_MB, attempt),
    shell:
        BWTBIN + " profile {params.reads:q} --genomes {input.genomes:q} -o {output:q}" + WITHIN_RESOURCES


rule profile:
    input:
        genomes=rules.choose_species.output.genomes,
        samples=expand(f"{WORK}/profile-{{sample}}", sample=range(len(SAMPLES))),
    output:
        directory(f"{STUDY}/profile"),
    log:
        f"{LOGS}/profile.log",
    params:
        sheet=config["samples"],
        options=shlex.split(config["profile_options"]),
    threads: threads_for_shards(0, len(SHARDS))
    resources:
        mem_mb=lambda wildcards, attempt: memory_for(PROFILE_RATIO * genome_mb() + PROFILE_MB, attempt),
    shell:
        BWTBIN + " profile --samples {params.sheet:q} --genomes {input.genomes:q} --from {input.samples:q} -o {output:q}"
        " {params.options:q}" + WITHIN_RESOURCES


rule compare_strains:
    input:
        rules.profile.output,
    output:
        f"{STUDY}/strains.tsv",
    log:
        f"{LOGS}/strains.log",
    threads: threads_for_shards(0, len(SHARDS))
    resources:
        mem_mb=lambda wildcards, attempt: memory_for(4 * PROFILE_MB, attempt),
    shell:
        BWTBIN + " strains {input:q} -o {output:q} -t {threads} 2> {log:q}"
