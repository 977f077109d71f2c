rule report_paper:
    """Run the paper's notebook, which draws its final figures, and export it to HTML."""
    input:
        unpack(checked_paper),
        results=expand("data/results/{{paper}}/{name}", name=REPORTED),
        optional=optional_results,
        notebook=HOME / "notebooks" / "paper.ipynb",
        sources="logs/_sources/notebook-paper",
    output:
        notebook="notebooks/executed/{paper}.ipynb",
        page=report(
            "notebooks/executed/{paper}.html",
            caption="../report/paper.rst",
            category="{paper}",
            subcategory="Report",
        ),
        figures="figures/{paper}/all.pdf",
    log:
        "logs/{paper}/report.log",
    priority: 1
    message:
        "Writing {output.page}"
    shell:
        job(
            "notebook",
            "source={input.notebook:q}",
            "output={output.notebook:q}",
            "page={output.page:q}",
            "paper_id={wildcards.paper}",
        )


rule compare_papers:
    """Run the notebook that compares the papers, and export it as the front page."""
    input:
        results=results_to_compare,
        notebook=HOME / "notebooks" / "comparison.ipynb",
        sources="logs/_sources/notebook-comparison",
    output:
        notebook="notebooks/executed/comparison.ipynb",
        page=report(
            "notebooks/executed/index.html",
            caption="../report/comparison.rst",
            category="Comparison",
        ),
    log:
        "logs/comparison.log",
    params:
        papers=lambda wildcards: " ".join(chosen_papers()),
    message:
        "Writing {output.page}"
    shell:
        job(
            "notebook",
            "source={input.notebook:q}",
            "output={output.notebook:q}",
            "page={output.page:q}",
            "paper_ids={params.papers:q}",
        )
