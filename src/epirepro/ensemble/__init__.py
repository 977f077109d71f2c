"""Ensembles over uncertain parameters: bands, Sobol indices, and how often statements hold.

    study     what a paper's ensemble asks; `sample` gives its ranges and quasi-random draws
    plan      how many draws the work budget allows, and their division into chunks
    shard     solves some of the chunks, by the package `batch`
    threshold R0 in each draw
    prcc      partial rank correlations
    summary   joins the shards; `result` is the shape of its data

docs/ensembles.md describes the method.
"""

from epirepro.ensemble.result import Summary
from epirepro.ensemble.shard import run_shard
from epirepro.ensemble.study import DEFAULT_DRAWS
from epirepro.ensemble.summary import summarise

__all__ = ["DEFAULT_DRAWS", "Summary", "run_shard", "summarise"]
