"""Work in symbols, within limits of size that make it the same on every machine.

terms         expressions multiplied out, and laid out again for reading
rational      lowest terms and factors, by FLINT; a quick test for zero
elimination   solves equations by factoring and substituting
identities    proves an expression zero; `symbolic` hands SymPy what FLINT cannot settle
"""
