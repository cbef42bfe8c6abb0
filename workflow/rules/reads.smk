# Index each shard, merge them as a tree, bin, extract.
import math
import os
import shlex
from typing import NamedTuple

# Memory for each byte of input, so that a job works without temporary files.
INDEX_RATIO: float = 2
MERGE_RATIO: float = 4

INDEX: str = f"{RESULTS}/bins/reads.bwtbin"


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

# bwtbin reads the sheet, so that it means here what it means to `bwtbin bin --samples`.
SHARDS: list[Shard] = [shard for lane in ask_bwtbin("samples", config["samples"]) for shard in shards_of(lane)]


def shard_of(wildcards: Wildcards) -> Shard:
    return SHARDS[int(wildcards.shard)]


def reads_arguments(shard: Shard) -> list[str]:
    files = ["-1", shard.files[0], "-2", shard.files[1]] if len(shard.files) == 2 else shard.files
    return [*files, f"--sample={shard.sample}", "--shard", shard.part]


def index_of(first: int, end: int) -> str:
    return f"{WORK}/shard-{first}.bwtbin" if end - first == 1 else f"{WORK}/shards-{first}-{end}.bwtbin"


def halves(first: int, end: int) -> list[str]:
    middle = (first + end) // 2
    return [index_of(start, stop) for start, stop in ((first, middle), (middle, end)) if start < stop]


def threads_for_shards(first: int = 0, end: int = len(SHARDS)) -> int:
    return threads_for(sum(shard.unpacked_mb for shard in SHARDS[first:end]))


rule index_shard:
    input:
        lambda wildcards: shard_of(wildcards).files,
    output:
        temp(f"{WORK}/shard-{{shard,[0-9]+}}.bwtbin"),
    log:
        f"{LOGS}/index-{{shard}}.log",
    params:
        reads=lambda wildcards: reads_arguments(shard_of(wildcards)),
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
        BWTBIN + " merge --shards {input:q} -o {output:q}" + WITHIN_RESOURCES


use rule merge as merge_all with:
    input:
        halves(0, len(SHARDS)),
    output:
        INDEX,
    log:
        f"{LOGS}/merge-all.log",
    threads: threads_for_shards()


rule bin:
    input:
        INDEX,
    output:
        expand(f"{RESULTS}/bins/{{name}}", name=["bins.tsv", "summary.tsv", "abundance.tsv", "report.html"]),
    log:
        f"{LOGS}/bin.log",
    params:
        folder=f"{RESULTS}/bins",
        options=shlex.split(config["bin_options"]),
    threads: threads_for_shards()
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_on_index("bin", input[0], attempt),
    shell:
        BWTBIN + " bin {input:q} -o {params.folder:q} {params.options:q}" + WITHIN_RESOURCES

# A checkpoint, since the number of bins to assemble is known only now.
checkpoint extract:
    input:
        index=INDEX,
        bins=rules.bin.output[0],
        reads=sorted({path for shard in SHARDS for path in shard.files}),
    output:
        directory(f"{RESULTS}/bins/reads"),
    log:
        f"{LOGS}/extract.log",
    params:
        sheet=config["samples"],
        options=shlex.split(config["extract_options"]),
    threads: threads_for_shards()
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_on_index("extract", input[0], attempt),
    shell:
        BWTBIN + " extract {input.bins:q} --samples {params.sheet:q} -o {output:q} {params.options:q}" + WITHIN_RESOURCES
