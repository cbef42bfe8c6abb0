# What a job asks for, from the size of its input. bwtbin keeps to whatever memory a job gets.
import json
import os
import shlex
import subprocess
import sys
from typing import Any, Protocol

from snakemake.exceptions import WorkflowError

MEBIBYTE: int = 1 << 20
MB_PER_THREAD: int = 50

# The least that any job asks for, and the part of that which Snakemake takes on the node. Under its Slurm plugin that
# is two processes, of about 125 MB each.
BASE_MB: int = 750
SNAKEMAKE_MB: int = 300

# Compressed sequence holds up to this many letters in a byte.
UNPACKED_RATIO: int = 4

# gzip and BAM, bzip2, xz, zstd, and the skippable frames of zstd, which pzstd starts with.
PACKED_MAGIC: tuple[bytes, ...] = (
    b"\x1f\x8b",
    b"BZh",
    b"\xfd7zXZ",
    b"\x28\xb5\x2f\xfd",
    *(bytes([first]) + b"\x2a\x4d\x18" for first in range(0x50, 0x60)),
)


class Wildcards(Protocol):
    """A job's wildcards. Snakemake's own class is not imported, since its module differs between versions."""

    def __getattr__(self, name: str) -> str: ...


def literal(text: str) -> str:
    """Text for a rule's shell command, where braces would name a value."""
    return text.replace("{", "{{").replace("}", "}}")


BWTBIN: str = literal(shlex.quote(config["bwtbin"]))

# The end of every command.
WITHIN_RESOURCES: str = (
    f" --threads {{threads}} --max-memory $(({{resources.mem_mb}} - {SNAKEMAKE_MB}))M"
    + (literal(f" --tmp-dir {shlex.quote(config['tmp_dir'])}") if config["tmp_dir"] else "")
    + " 2> {log:q}"
)


def ask_bwtbin(command: str, path: str) -> Any:
    answer = subprocess.run([config["bwtbin"], command, path, "--json"], capture_output=True, text=True)
    if answer.returncode != 0:
        raise WorkflowError(answer.stderr)
    sys.stderr.write(answer.stderr)
    return json.loads(answer.stdout)


def unpacked_mb(path: str) -> float:
    with open(path, "rb") as file:
        is_packed = file.read(max(map(len, PACKED_MAGIC))).startswith(PACKED_MAGIC)
    return os.path.getsize(path) * (UNPACKED_RATIO if is_packed else 1) / MEBIBYTE


def threads_for(input_mb: float) -> int:
    return min(config["max_threads"], 1 + int(input_mb / MB_PER_THREAD))


def memory_for(useful_mb: float, attempt: int, needed_mb: int = 0) -> int:
    """Enough to work in memory, and twice as much each time that a job is tried again, within the limit."""
    wanted_mb = (BASE_MB + int(useful_mb)) << (attempt - 1)
    return max(min(wanted_mb, config["max_memory_mb"]), needed_mb + SNAKEMAKE_MB)


def memory_on_index(command: str, path: str, attempt: int) -> int:
    """What the index says that a command needs, and room for the whole index twice: as its pages, and for work."""
    index_mb = os.path.getsize(path) / MEBIBYTE
    needed_mb = ask_bwtbin("info", path)["memory_mib"][command]
    return memory_for(needed_mb + 2 * index_mb, attempt, needed_mb)
