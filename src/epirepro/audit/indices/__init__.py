"""Judge printed sensitivity indices. See docs/outcomes.md.

conventions   what a paper may hold fixed as it changes one parameter, and its own R0
numbers       values and signs, and the causes of those that differ
formulas      formulas, as identities or at random values
"""
