"""Judge a printed Hamiltonian, adjoint equations and control laws.

costates      the names that papers give them
conventions   the ways to state the same conditions, and the one that a paper follows
judging       the rows
slips         their causes
"""
