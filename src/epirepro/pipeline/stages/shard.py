"""Solve one share of the ensemble. With `draws` 0, the engine chooses their number."""

from pathlib import Path

import numpy as np

from epirepro.ensemble import run_shard
from epirepro.files import replacing
from epirepro.paper.paper import Paper


def shard_file(results: Path, shard: int, shards: int) -> Path:
    return results / "shards" / f"{shard}_of_{shards}.npz"


def run(paper: Paper, results: Path, shard: int, shards: int, draws: int, threads: int) -> None:
    arrays = run_shard(paper, shard, shards, threads, draws or None)
    with replacing(shard_file(results, shard, shards)) as scratch, scratch.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)
