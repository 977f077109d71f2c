"""SciPy's solvers in double precision: for curves, for cross-checks, and where there is no proof.

integration   one solution, from event to event
driver        steps one of SciPy's solvers, and deals with whatever stops it
segment       the rates and guards between two events
pulses        keeps steps short near narrow features of the forcing
diagnosis     says why a solution cannot be continued
estimate      takes the disagreement of solvers as the error
"""
