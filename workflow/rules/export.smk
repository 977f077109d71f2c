rule export_model:
    """Write the model as SBML, and with its time course as a COMBINE archive."""
    input:
        unpack(checked_paper),
        sources=stage_sources("export"),
    output:
        "data/results/{paper}/model.xml",
        "data/results/{paper}/model.omex",
    log:
        "logs/{paper}/export.log",
    conda:
        ENVIRONMENT
    params:
        python=sys.executable,
    message:
        "Exporting {wildcards.paper}"
    shell:
        paper_job("export")
