"""Models in and out as SBML."""
