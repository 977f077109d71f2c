# A config/config.yaml in the working folder, or `--config`, overrides any of these.

# The ids that `all` builds and compares. Empty means every file in config/papers.
papers: []

# The formats that `all` draws. Any other is still a target by name.
figure_formats: [png]

ensemble:
  # The base sample size of papers that state none. Null leaves it to the engine.
  draws: null
  # Jobs for each paper, and what each asks for. None of these changes the results.
  shards: 1
  threads: 1
  mem_mb: 1000
  runtime: 30 # minutes
