"""Judge printed outcomes, such as peaks and final sizes. See docs/outcomes.md.

case        what one number claims to be
bounds      a quantity along the solution, with an estimate of its error
judging     the verdict, what may excuse a number, and the causes of one that differs
horizon     what a quantity could be, if the paper does not say when its time ends
control     the outcomes of an optimal control
tables      tables with a row for each scenario
"""
