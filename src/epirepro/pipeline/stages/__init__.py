"""One module for each rule of the workflow, so that a job imports only what it uses.

Each has a function `run`. Its parameters are the job's `name=value` arguments, converted as they
are annotated; a `Paper` is loaded from its path. `results` is the paper's folder of results.
"""
