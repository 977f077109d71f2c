"""What the Snakemake workflow runs, and what it needs to know before it runs anything."""
