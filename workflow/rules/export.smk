rule export_model:
    """Write the model as SBML, and with its time course as a COMBINE archive."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/export",
    output:
        "data/results/{paper}/model.xml",
        "data/results/{paper}/model.omex",
    log:
        "logs/{paper}/export.log",
    message:
        "Exporting {wildcards.paper}"
    shell:
        paper_job("export")
