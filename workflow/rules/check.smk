rule check_paper:
    """Check the paper file. The others wait for this, so a wrong file removes no result."""
    input:
        paper=paper_file,
        files=paper_inputs,
        sources=stage_sources("check"),
    output:
        "logs/{paper}/checked",
    log:
        "logs/{paper}/check.log",
    conda:
        ENVIRONMENT
    params:
        python=sys.executable,
    message:
        "Checking {input.paper}"
    shell:
        job("check", "file={input.paper:q}", "stamp={output:q}")
