rule analyse_model:
    """Find equilibria, stability and R0 from the equations."""
    input:
        unpack(checked_paper),
        sources=stage_sources("analyse"),
    output:
        "data/results/{paper}/analysis.json",
    log:
        "logs/{paper}/analyse.log",
    conda:
        ENVIRONMENT
    params:
        python=sys.executable,
    message:
        "Analysing {wildcards.paper}"
    shell:
        paper_job("analyse")
