# Reproduce and audit every paper in config/papers. Start reading at notebooks/executed/index.html.

from snakemake.utils import min_version

min_version("9.0")


include: "workflow/rules/common.smk"
include: "workflow/rules/check.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/ensemble.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/control.smk"
include: "workflow/rules/export.smk"
include: "workflow/rules/reports.smk"


report: "workflow/report/workflow.rst"


onstart:
    note_start()


onsuccess:
    point_to_reports()


onerror:
    repeat_errors(log)


rule all:
    default_target: True
    input:
        every_paper_target,
        "notebooks/executed/index.html",


# `snakemake <id>` builds one paper.
for paper_id in PAPERS:

    rule:
        name:
            target_name(paper_id, HOME)
        input:
            paper_targets(paper_id),
