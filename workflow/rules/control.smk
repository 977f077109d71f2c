rule solve_control:
    """Solve the paper's optimal control problem under each strategy."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/control",
    output:
        "data/results/{paper}/control.json",
    log:
        "logs/{paper}/control.log",
    message:
        "Optimising the controls of {wildcards.paper}"
    shell:
        paper_job("control")


rule draw_control:
    """Draw the controls and the infected under each strategy."""
    input:
        unpack(checked_paper),
        data="data/results/{paper}/control.json",
        sources="logs/_sources/control_figure",
    output:
        "figures/{paper}/control.{kind}",
    log:
        "logs/{paper}/control.{kind}.log",
    wildcard_constraints:
        paper="|".join(filter(has_control_figure, PAPERS)) or "(?!)",
        kind="png|pdf|svg",
    message:
        "Drawing {output}"
    shell:
        paper_job("control_figure", "output={output:q}")


ruleorder: draw_control > draw_figure
