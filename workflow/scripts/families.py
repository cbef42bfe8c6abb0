"""Count the genes of each family in each genome, and sum their depths in each sample.

usage: families.py CLUSTERS.tsv BY_GENOME.tsv BY_SAMPLE.tsv PREFIX FOLDER [PREFIX FOLDER]...

Each FOLDER is from `bwtbin bin`. The names of its genes are PREFIX, which ends in a colon, then a contig's name, an
underscore and a number. A lone colon stands for no prefix. A gene has the depth of its contig.
"""
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import groupby


def rows(path: str) -> Iterator[list[str]]:
    with open(path, encoding="utf-8") as table:
        yield from (line.rstrip("\n").split("\t") for line in table)


def without_number(name: str) -> str:
    """A gene's contig, or a contig's genome."""
    return name.rpartition("_")[0]


def main(clusters: str, genome_path: str, sample_path: str, *runs: str) -> None:
    samples: list[str] = []
    depths: dict[str, tuple[int, list[float]]] = {}  # by contig: its run's first column, and its depths from there on
    for prefix, folder in zip(runs[::2], runs[1::2]):
        header, *contigs = rows(f"{folder}/depth.tsv")
        for name, _, _, *cells in contigs:
            if name.startswith("bin_"):
                depths[prefix.lstrip(":") + name] = (len(samples), [float(cell) for cell in cells[::2]])
        samples += header[3::2]
    genomes = list(dict.fromkeys(map(without_number, depths)))

    with open(genome_path, "w", encoding="utf-8") as by_genome, open(sample_path, "w", encoding="utf-8") as by_sample:
        print("family", *genomes, sep="\t", file=by_genome)
        print("family", *samples, sep="\t", file=by_sample)
        for family, members in groupby(rows(clusters), key=lambda row: row[0]):
            homes = [without_number(gene) for _, gene in members]
            copies = Counter(map(without_number, homes))
            sums = [0.0] * len(samples)
            for first, own in (depths[contig] for contig in homes):
                for column, depth in enumerate(own, first):
                    sums[column] += depth
            print(family, *(copies[genome] for genome in genomes), sep="\t", file=by_genome)
            print(family, *(f"{depth:.2f}" for depth in sums), sep="\t", file=by_sample)


if __name__ == "__main__":
    main(*sys.argv[1:])
