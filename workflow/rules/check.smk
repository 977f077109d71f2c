rule check_paper:
    """Check the paper file. The others wait for this, so a wrong file removes no result."""
    input:
        paper=paper_file,
        files=paper_inputs,
        sources="logs/_sources/check",
    output:
        "logs/{paper}/checked",
    log:
        "logs/{paper}/check.log",
    message:
        "Checking {input.paper}"
    shell:
        job("check", "file={input.paper:q}", "stamp={output:q}")


rule checksum_sources:
    """Stand for the modules that a stage uses, so that an edit to one reruns the stage.

    As inputs of every job, the modules would cost the scheduler more than the jobs take.
    """
    input:
        modules_of_stage,
    output:
        "logs/_sources/{stage}",
    log:
        "logs/_sources/{stage}.log",
    wildcard_constraints:
        stage=r"[\w-]+",
    localrule: True
    message:
        "Noting the sources of {wildcards.stage}"
    shell:
        "cksum {input:q} >{output:q} 2>{log:q}"
