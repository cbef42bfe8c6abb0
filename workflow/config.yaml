# The defaults. Override them with --config NAME=VALUE, or with a copy of this file and --configfile.
# Paths are relative to the folder that Snakemake runs in.

# What to do: either or both.
samples: ""            # a sample sheet of reads to bin, such as workflow/samples.tsv
sequences: ""          # a file of proteins or genes to cluster with Linclust

bwtbin: bwtbin         # the program
results: results
tmp_dir: ""            # for what a job cannot hold in memory; by default, each node's TMPDIR

shard_mb: 8000         # a lane whose files are larger is indexed in several shards
bin_options: ""        # such as --bins 12 --cami
extract_options: --gzip

study: false           # choose a genome for each species, measure every sample against those, and make a catalogue
runs: ""               # further finished folders from bin, or of FASTA files, whose genomes the study may choose
profile_options: ""    # such as --taxonomy gtdbtk.bac120.summary.tsv

assemble: false        # also assemble each bin of short reads with MEGAHIT, as a job of its own
megahit: megahit       # the assembler
assemble_options: ""   # such as --min-contig-len 1000

catalogue: false       # also sort the proteins of all runs into families
catalogue_options: --min-seq-id 0.9 --cov-mode 1  # a gene that a contig's end has cut joins its whole family

cluster_options: ""    # such as --min-seq-id 0.5; every job gets them
clstr: false           # also write CD-HIT's file
kmer_jobs: 4           # for each pass
align_jobs: 4

max_threads: 16
max_memory_mb: 200000  # no job asks for more, unless 'bwtbin info' says that it needs more
