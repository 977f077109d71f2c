# yaml-language-server: $schema=../paper.schema.json
#
# This file works as it is. Replace its contents with your paper's, and delete what you do not need:
# only `model` is required.
#
#   epirepro audit config/papers/starter.yaml    the verdicts, in the terminal
#   epirepro run --cores 2 starter               tables, figures and the report

title: An SIR model solved by a series
citation: {authors: "", journal: "", doi: ""}
summary: A closed SIR epidemic is solved by a differential transform and by the Runge-Kutta method.

model:
  # Each state and its derivative. Time is t. Text pasted from a PDF is fine: −0.5t², 2×10^-6, β.
  equations:
    S: -beta*S*I
    I: beta*S*I - gamma*I
    R: gamma*I
  parameters: {beta: 0.01, gamma: 1/50} # exact decimals, fractions, or formulas in one another
  initial: {S: 20, I: 15, R: 10}
  infected: [I] # for equilibria and R0
  labels: {S: susceptible, I: infected, R: recovered} # for axes
  time_unit: days
horizon: 30 # the last time of figures and statements

# The paper's methods, under keys of your choice. Among the names are taylor, dtm, msdtm, pade, tam,
# vim, adm, ladm, hpm, ham, nhpm, cpem, euler, heun, rk4 and dopri45.
methods:
  series: {name: dtm, order: 3}
  steps: {name: rk4, step: 0.1}

# What the paper omits and you supply. The report shows each where it is used.
assumptions:
  step:
    text: The Runge-Kutta step is 0.1.
    reason: The paper prints none.

# What the paper prints, digit for digit. Keep trailing zeros and misprints.
printed:
  eq_7:
    kind: series
    method: series
    series:
      S: 20 - 3t - 0.045t^2 + 0.02805t^3
      I: 15 + 2.7t + 0.018t^2 - 0.02817t^3
      R: 10 + 0.3t + 0.027t^2 + 0.00012t^3
  table_1:
    kind: table
    method: steps # or `reference`, for values that claim to be the true solution
    assumptions: [step]
    # CSV, TSV or xlsx, relative to this file, with a column t and a column for each state.
    file: ../../data/published/starter/table_1.csv
  eq_9:
    kind: r0
    formula: beta*45/gamma

# What the paper asserts, as conditions on numbers to compute.
statements:
  less_contact:
    text: Halving the contact rate lowers the peak of the infected.
    quantities:
      peak: {of: I, take: max}
      peak_halved: {of: I, take: max, set: {beta: beta/2}}
    holds: peak_halved < peak

# Figures under the paper's numbers. Without any, you get the trajectories and a flow diagram.
figures:
  1:
    caption: The course of the epidemic.
  2:
    caption: The series against the reference solution, and the effect of the contact rate.
    panels:
      - {states: [I], methods: [reference, series], until: 10}
      - {states: [I], sweep: {beta: [0.005, 0.01, 0.02]}}
