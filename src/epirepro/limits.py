"""Stated limits on input. Each is far above real use; docs/limits.md lists them."""

PAPER_FILE_BYTES = 2_000_000
TABLE_FILE_BYTES = 20_000_000
TABLE_CELLS = 1_000_000
SCENARIO_CELLS = 1000  # of a table of scenarios; each takes several solves
SBML_FILE_BYTES = 20_000_000
SBML_FORMULA_TERMS = 5000
XML_DEPTH = 200
YAML_DEPTH = 20
YAML_NODES = 200_000  # with aliases expanded
EXPRESSION_DEPTH = 60
EXPANDED_DEPTH = 150  # of an expression with its definitions written out
EXPANDED_NODES = 500_000
NUMBER_DIGITS = 200
DECIMAL_EXPONENT = 400
POWER = 1000
DEGREE = 40  # of a printed polynomial
STATES = 1000
ORDER = 500
METHOD_CHOICES = 24  # combinations of the options that a method leaves open
STEPS = 1_000_000
OUTPUT_POINTS = 100_000
DIGITS = 100
ALTERNATIVES = 20  # of one assumption
DIGITISED_POINTS = 10_000  # rows of one file
FIGURES = 200
CURVES_PER_FIGURE = 500
