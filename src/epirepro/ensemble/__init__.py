"""Ensembles over uncertain parameters: bands, Sobol indices, and how often statements hold."""

from epirepro.ensemble.result import Summary
from epirepro.ensemble.shard import run_shard
from epirepro.ensemble.study import DEFAULT_DRAWS
from epirepro.ensemble.summary import summarise

__all__ = ["DEFAULT_DRAWS", "Summary", "run_shard", "summarise"]
