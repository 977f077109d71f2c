"""Work in symbols, within limits of size that make it the same on every machine.

terms         expressions multiplied out, and laid out again for reading
written       a rate as the gains and losses that its author wrote
rational      lowest terms and factors, by FLINT; a quick test for zero
elimination   solves equations by factoring and substituting
isolation     all roots without a negative coordinate, at given values; `triangular` eliminates
resultants    the polynomial that one unknown of a system meets
identities    proves an expression zero; `symbolic` hands SymPy what FLINT cannot settle
"""
