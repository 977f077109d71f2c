"""Join the shards of the ensemble into its summary."""

from pathlib import Path

import numpy as np

from epirepro.ensemble import summarise
from epirepro.files import write_json
from epirepro.paper.paper import Paper
from epirepro.pipeline.stages.shard import shard_file


def run(paper: Paper, results: Path, shards: int, draws: int) -> None:
    arrays = (np.load(shard_file(results, shard, shards)) for shard in range(shards))
    write_json(results / "ensemble.json", summarise(paper, arrays, draws or None))
