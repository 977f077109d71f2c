"""What the Snakemake workflow runs, and what it needs to know before it runs anything.

project      readies a working folder, and checks the targets
manifest     each paper's inputs and figures; `sources` has each stage's source files
resume       clears what a killed run left
brief        what `make` shows of a run
stages       a function for each rule, which `__main__` runs as a job
stored       the tables that one stage leaves for the next
notebook     runs a notebook, and exports it as a page
"""
