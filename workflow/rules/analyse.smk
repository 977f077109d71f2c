rule analyse_model:
    """Find equilibria, stability and R0 from the equations."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/analyse",
    output:
        "data/results/{paper}/analysis.json",
    log:
        "logs/{paper}/analyse.log",
    message:
        "Analysing {wildcards.paper}"
    shell:
        paper_job("analyse")
