rule fit_model:
    """Fit the model to the paper's counts. Only a paper with a `fit` section asks for this."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/fit",
    output:
        "data/results/{paper}/fit.json",
    log:
        "logs/{paper}/fit.log",
    message:
        "Fitting {wildcards.paper} to its counts"
    shell:
        paper_job("fit")
