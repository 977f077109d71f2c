rule rebuild_tables:
    """Rebuild the printed tables, as CSV, Markdown and LaTeX."""
    input:
        unpack(checked_paper),
        methods="data/results/{paper}/methods.csv",
        reference="data/results/{paper}/reference.csv",
        sources="logs/_sources/tables",
    output:
        directory("data/results/{paper}/tables"),
    log:
        "logs/{paper}/tables.log",
    message:
        "Rebuilding {output}"
    shell:
        paper_job("tables")


rule audit_claims:
    """Judge every printed number, formula and statement, and find causes."""
    input:
        unpack(checked_paper),
        methods="data/results/{paper}/methods.csv",
        reference="data/results/{paper}/reference.csv",
        sources="logs/_sources/audit",
    output:
        report(
            "data/results/{paper}/claims.csv",
            caption="../report/claims.rst",
            category="{paper}",
            subcategory="Audit",
        ),
        "data/results/{paper}/findings.json",
        "data/results/{paper}/statements.json",
    log:
        "logs/{paper}/audit.log",
    message:
        "Auditing {wildcards.paper}"
    shell:
        paper_job("audit")
