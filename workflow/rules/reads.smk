# Index each shard, merge them as a tree, bin, extract: for each group of samples. Then match the groups' bins.
import math
import os
import re
import shlex
from typing import NamedTuple

from snakemake.exceptions import WorkflowError

# Memory for each byte of input, so that a job works without temporary files.
INDEX_RATIO: float = 2
MERGE_RATIO: float = 4

# A group's results. The wildcard is empty if the study is one group.
OWN: str = f"{RESULTS}/{{place}}"
INDEX: str = f"{OWN}bins/reads.bwtbin"

# Snakemake 8 and 9 delete no temporary file while a checkpoint is pending, and assembly has one.
REMOVE_INPUTS: str = " && rm {input:q}" if config["assemble"] else ""


wildcard_constraints:
    place="(groups/[^/]+/)?",


class Group(NamedTuple):
    name: str
    first_shard: int
    end_shard: int


class Shard(NamedTuple):
    sample: str
    files: list[str]
    part: str
    unpacked_mb: float


def shards_of(lane: dict[str, str]) -> list[Shard]:
    files = [path for path in (lane["R1"], lane["R2"]) if path]
    count = max(1, math.ceil(sum(map(os.path.getsize, files)) / MEBIBYTE / config["shard_mb"]))
    size = sum(map(unpacked_mb, files)) / count
    return [Shard(lane["name"], files, f"{number + 1}/{count}", size) for number in range(count)]

def plan(lanes: list[dict[str, str]]) -> tuple[list[Shard], dict[str, Group]]:
    """The shards of all lanes, with each group's together, and the groups by their places."""
    names = list(dict.fromkeys(lane["group"] for lane in lanes))
    shards: list[Shard] = []
    groups: dict[str, Group] = {}
    for name in names:
        place = f"groups/{re.sub('[^A-Za-z0-9_-]', '_', name)}/" if len(names) > 1 else ""
        if place in groups or place == "groups//":
            raise WorkflowError(f"The group '{name}' has no folder name of its own. Give every row a group of letters and digits.")
        own = [shard for lane in lanes if lane["group"] == name for shard in shards_of(lane)]
        groups[place] = Group(name, len(shards), len(shards) + len(own))
        shards += own
    return shards, groups


# bwtbin reads the sheet, so that it means here what it means to `bwtbin bin --samples`.
LANES: list[dict[str, str]] = ask_bwtbin("samples", config["samples"])
SHARDS, GROUPS = plan(LANES)


def range_of(wildcards: Wildcards) -> tuple[int, int]:
    return GROUPS[wildcards.place].first_shard, GROUPS[wildcards.place].end_shard


def shard_of(wildcards: Wildcards) -> Shard:
    return SHARDS[int(wildcards.shard)]


def reads_arguments(shard: Shard) -> list[str]:
    files = ["-1", shard.files[0], "-2", shard.files[1]] if len(shard.files) == 2 else shard.files
    return [*files, f"--sample={shard.sample}", "--shard", shard.part]


def tracked(files: list[str]) -> list[str]:
    """The files that can be a rule's input. Snakemake takes braces in a name for a wildcard."""
    return [path for path in files if "{" not in path and "}" not in path]


def stamps(files: list[str]) -> list[tuple[int, int]]:
    """The sizes and times of the other files. As a rule's parameter, they rerun it when they change."""
    return [(os.path.getsize(path), os.stat(path).st_mtime_ns) for path in files if not tracked([path])]


def index_of(first: int, end: int) -> str:
    return f"{WORK}/shard-{first}.bwtbin" if end - first == 1 else f"{WORK}/shards-{first}-{end}.bwtbin"


def halves(first: int, end: int) -> list[str]:
    middle = (first + end) // 2
    return [index_of(start, stop) for start, stop in ((first, middle), (middle, end)) if start < stop]


def threads_for_shards(first: int, end: int) -> int:
    return threads_for(sum(shard.unpacked_mb for shard in SHARDS[first:end]))


rule index_shard:
    input:
        lambda wildcards: tracked(shard_of(wildcards).files),
    output:
        temp(f"{WORK}/shard-{{shard,[0-9]+}}.bwtbin"),
    log:
        f"{LOGS}/index-{{shard}}.log",
    params:
        reads=lambda wildcards: reads_arguments(shard_of(wildcards)),
        stamps=lambda wildcards: stamps(shard_of(wildcards).files),
    threads: lambda wildcards: threads_for(shard_of(wildcards).unpacked_mb)
    resources:
        mem_mb=lambda wildcards, attempt: memory_for(INDEX_RATIO * shard_of(wildcards).unpacked_mb, attempt),
    shell:
        BWTBIN + " index {params.reads:q} -o {output:q}" + WITHIN_RESOURCES


rule merge:
    input:
        lambda wildcards: halves(int(wildcards.first), int(wildcards.end)),
    output:
        temp(f"{WORK}/shards-{{first,[0-9]+}}-{{end,[0-9]+}}.bwtbin"),
    log:
        f"{LOGS}/merge-{{first}}-{{end}}.log",
    threads: lambda wildcards: threads_for_shards(int(wildcards.first), int(wildcards.end))
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_for(MERGE_RATIO * input.size_mb, attempt),
    shell:
        BWTBIN + " merge --shards {input:q} -o {output:q}" + WITHIN_RESOURCES + REMOVE_INPUTS


use rule merge as merge_all with:
    input:
        lambda wildcards: halves(*range_of(wildcards)),
    output:
        INDEX,
    log:
        f"{OWN}logs/merge-all.log",
    threads: lambda wildcards: threads_for_shards(*range_of(wildcards))


rule bin:
    input:
        INDEX,
    output:
        [f"{OWN}bins/{name}" for name in ("bins.tsv", "summary.tsv", "abundance.tsv", "report.html")],
    log:
        f"{OWN}logs/bin.log",
    params:
        folder=lambda wildcards, output: os.path.dirname(output[0]),
        options=shlex.split(config["bin_options"]),
    threads: lambda wildcards: threads_for_shards(*range_of(wildcards))
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_on_index("bin", input[0], attempt),
    shell:
        BWTBIN + " bin {input:q} -o {params.folder:q} {params.options:q}" + WITHIN_RESOURCES


rule extract:
    input:
        index=INDEX,
        bins=rules.bin.output[0],
        reads=lambda wildcards: sorted({path for shard in SHARDS[slice(*range_of(wildcards))] for path in tracked(shard.files)}),
    output:
        directory(f"{OWN}bins/reads"),
    log:
        f"{OWN}logs/extract.log",
    params:
        sheet=lambda wildcards: ["--samples", config["samples"], *([f"--group={GROUPS[wildcards.place].name}"] if wildcards.place else [])],
        options=shlex.split(config["extract_options"]),
    threads: lambda wildcards: threads_for_shards(*range_of(wildcards))
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_on_index("extract", input[0], attempt),
    shell:
        BWTBIN + " extract {input.bins:q} {params.sheet:q} -o {output:q} {params.options:q}" + WITHIN_RESOURCES


rule compare:
    input:
        indexes=expand(INDEX, place=GROUPS),
        bins=expand(rules.bin.output[0], place=GROUPS),
    output:
        f"{RESULTS}/species.tsv",
    log:
        f"{LOGS}/compare.log",
    params:
        folders=expand(f"{OWN}bins", place=GROUPS),
    threads: threads_for_shards(0, len(SHARDS))
    resources:
        mem_mb=lambda wildcards, input, attempt: max(memory_on_index("extract", path, attempt) for path in input.indexes),
    shell:
        BWTBIN + " compare {params.folders:q} -o {output:q}" + WITHIN_RESOURCES
