ENSEMBLE = config["ensemble"]


rule solve_shard:
    """Solve one share of the paper's ensemble."""
    input:
        unpack(checked_paper),
        sources="logs/_sources/shard",
    output:
        temp("data/results/{paper}/shards/{shard}_of_{shards}.npz"),
    log:
        "logs/{paper}/shard_{shard}_of_{shards}.log",
    wildcard_constraints:
        shard=r"\d+",
        shards=r"\d+",
    threads: ENSEMBLE["threads"]
    resources:
        mem_mb=ENSEMBLE["mem_mb"],
        runtime=ENSEMBLE["runtime"],
    params:
        draws=ENSEMBLE["draws"] or 0,
    message:
        "Solving {output}"
    shell:
        paper_job(
            "shard",
            "shard={wildcards.shard}",
            "shards={wildcards.shards}",
            "draws={params.draws}",
            "threads={threads}",
        )


rule summarise_ensemble:
    """Join the shards into bands, Sobol indices and the shares in which statements hold."""
    input:
        unpack(checked_paper),
        shards=expand(
            "data/results/{{paper}}/shards/{shard}_of_{shards}.npz",
            shard=range(ENSEMBLE["shards"]),
            shards=ENSEMBLE["shards"],
        ),
        sources="logs/_sources/ensemble",
    output:
        "data/results/{paper}/ensemble.json",
    log:
        "logs/{paper}/ensemble.log",
    resources:
        mem_mb=ENSEMBLE["mem_mb"],
        runtime=ENSEMBLE["runtime"],
    params:
        shards=ENSEMBLE["shards"],
        draws=ENSEMBLE["draws"] or 0,
    message:
        "Summarising the ensemble of {wildcards.paper}"
    shell:
        paper_job("ensemble", "shards={params.shards}", "draws={params.draws}")
