"""Optimal control. `optimum.optimise` solves a problem, and docs/control.md has the method.

problem       what is to be minimised, and what cannot be
pontryagin    the Hamiltonian, the adjoint equations and the control laws, in symbols
compiled      those as CasADi functions. No paper without a control imports it
mesh          intervals with their Radau points, and values on them
collocation   the reference: direct collocation, solved by IPOPT
residuals     how far a path is from Pontryagin's conditions, by an independent solver
arcs          where a linear control is at a bound, and where it is singular
sweep         the forward-backward sweep, as papers do it
optimum       several starts, the refinement of the mesh, and the comparison with the sweep
"""
