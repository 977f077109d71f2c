rule solve_by_methods:
    """Solve by each of the paper's methods."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/solve",
    output:
        "data/results/{paper}/methods.csv",
        "data/results/{paper}/series.json",
    log:
        "logs/{paper}/solve.log",
    message:
        "Solving {wildcards.paper} by its methods"
    shell:
        paper_job("solve")


rule solve_by_reference:
    """Prove the reference values, and check them by an independent solver."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/reference",
    output:
        "data/results/{paper}/reference.csv",
    log:
        "logs/{paper}/reference.log",
    message:
        "Proving the reference of {wildcards.paper}"
    shell:
        paper_job("reference")


rule measure_accuracy:
    """Measure each method's true error, and its work against its precision."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/accuracy",
    output:
        "data/results/{paper}/accuracy.json",
    log:
        "logs/{paper}/accuracy.log",
    message:
        "Measuring the accuracy of methods on {wildcards.paper}"
    shell:
        paper_job("accuracy")
