STUDY_FIGURE = study_figure_pattern()


rule compute_curves:
    """Compute the curves of all the paper's figures."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/curves",
    output:
        "data/results/{paper}/curves.json",
    log:
        "logs/{paper}/curves.log",
    message:
        "Computing the curves of {wildcards.paper}"
    shell:
        paper_job("curves")


rule draw_figure:
    """Draw one of the paper's figures."""
    input:
        curves="data/results/{paper}/curves.json",
        sources="logs/_sources/figure",
    output:
        report(
            "figures/{paper}/{figure}.{kind}",
            caption="../report/figure.rst",
            category="{paper}",
            subcategory="Figures",
            labels={"figure": "{figure}", "format": "{kind}"},
        ),
    log:
        "logs/{paper}/{figure}.{kind}.log",
    wildcard_constraints:
        figure=rf"(?!(?:all|{STUDY_FIGURE})\.\w+$)[\w.-]+",
        kind="png|pdf|svg",
    params:
        caption=figure_caption,
    message:
        "Drawing {output}"
    shell:
        job("figure", "curves={input.curves:q}", "output={output:q}")


rule draw_study_figure:
    """Draw a figure of the analysis, the accuracy or the ensemble. The report draws its own."""
    input:
        unpack(checked_paper),
        data=study_data,
        sources="logs/_sources/study_figure",
    output:
        "figures/{paper}/{figure}.{kind}",
    log:
        "logs/{paper}/{figure}.{kind}.log",
    wildcard_constraints:
        figure=STUDY_FIGURE,
        kind="png|pdf|svg",
    message:
        "Drawing {output}"
    shell:
        paper_job("study_figure", "output={output:q}")
