# Assemble each bin with MEGAHIT too, as a job of its own.
import glob
import os
import shlex

# Memory for each byte of a bin's reads.
ASSEMBLY_RATIO: float = 2

# No short-read instrument reaches this length. MEGAHIT takes longer reads without a word, and their errors then give
# many times the genome.
LONG_READ: int = 600
REFUSE_LONG_READS: str = (
    f"length($0) >= {LONG_READ} && /^[A-Za-z]+$/ "
    '{ print "This bin has long reads, which MEGAHIT cannot assemble. Its contigs are in bins/genomes."; exit 1 }'
)


def reads_of_bin(wildcards: Wildcards) -> list[str]:
    folder = f"{RESULTS}/{wildcards.place}bins/reads"
    return sorted(glob.glob(f"{glob.escape(folder)}/bin_{wildcards.bin}[._]*"))


def megahit_arguments(paths: list[str]) -> list[str]:
    first, second = ([path for path in paths if f"_R{mate}." in os.path.basename(path)] for mate in (1, 2))
    single = [path for path in paths if path not in first + second]
    options = (("-1", first), ("-2", second), ("-r", single))
    return [word for option, files in options if files for word in (option, ",".join(files))]


def assemblies(wildcards: Wildcards) -> list[str]:
    paths = []
    for place in GROUPS:
        with open(checkpoints.list_bins.get(place=place).output[0]) as bins:
            paths += [f"{RESULTS}/{place}assemblies/bin_{number}.fa" for number in bins.read().split()]
    return paths


def reads_mb(wildcards: Wildcards) -> float:
    return sum(map(unpacked_mb, reads_of_bin(wildcards)))


# The number of bins to assemble is known only now.
checkpoint list_bins:
    input:
        summary=f"{OWN}bins/summary.tsv",
        reads=rules.extract.output[0],
    output:
        f"{OWN}assemblies.txt",
    shell:
        "tail -n +2 {input.summary:q} | cut -f 1 > {output:q}"


localrules:
    list_bins,


rule assemble:
    input:
        lambda wildcards: checkpoints.list_bins.get(place=wildcards.place).output[0],
    output:
        f"{OWN}assemblies/bin_{{bin,[0-9]+}}.fa",
    log:
        f"{OWN}logs/assemble-{{bin}}.log",
    params:
        reads=lambda wildcards: megahit_arguments(reads_of_bin(wildcards)),
        files=reads_of_bin,
        guard=lambda wildcards: REFUSE_LONG_READS,
        options=shlex.split(config["assemble_options"]),
        folder=f"{WORK}/{{place}}assembly-{{bin}}",
    threads: lambda wildcards: threads_for(reads_mb(wildcards))
    resources:
        mem_mb=lambda wildcards, attempt: memory_for(ASSEMBLY_RATIO * reads_mb(wildcards), attempt),
    shell:
        "gzip -cdf {params.files:q} | awk {params.guard:q} | tee {log:q} >&2 && "
        # MEGAHIT refuses a folder that exists, such as that of a job that failed.
        + "rm -rf {params.folder:q} && mkdir -p \"$(dirname {params.folder:q})\" && "
        + literal(shlex.quote(config["megahit"]))
        + " {params.reads:q} -o {params.folder:q} -t {threads} -m $(({resources.mem_mb} << 20)) {params.options:q}"
        + " 2> {log:q} && mv {params.folder:q}/final.contigs.fa {output:q} && rm -r {params.folder:q}"
