"""Models in and out as SBML.

importing    a file as a model or as a paper file, by these steps:
  source       screens the XML
  reader       libsbml's document to a `network`, with `mathml`, `operators` and `rates`
  conversion   the network to a model, with `events` as switches and `nonfinite` constants
columns      chosen columns of a solution; `instants` gives SBML's values at an event's time
export       a model as SBML, written with `markup`; `archive` packs it with its time course
rewriting    what the others share: new names, and changes to all of a model's formulas
"""
