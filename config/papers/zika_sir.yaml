title: Solution of SIR model of ZIKA virus – a numerical approach
citation:
  authors: Shashidhar, Menon and Nair
  year: 2017
  journal: 3rd National Conference on Recent Innovations in Science and Engineering, Bangalore
summary: >-
  The SIR model, with rates meant for Brazil, is solved by the classical Runge-Kutta method. The
  infection rate is said to fall in steps as the infected share grows. No result is printed as a
  number.

model:
  equations:
    S: -r*S*I
    I: r*S*I - a*I
    R: a*I
  parameters: {r: 0.011, a: 1.22e-7}
  initial: {S: 0.6255, I: 0.3744, R: 0}
  infected: [I]
  labels:
    S: susceptible share
    I: infected share
    R: removed share
    r: infection rate
    a: removal rate
  assumptions: [range]
horizon: 500

readings:
  constant:
    label: constant r
    reason: Equations (3)-(5) hold r at its printed value. This is the model itself.
  stepped_5:
    label: r falls at each 5% rise
    reason: >-
      The text lowers r by 20% for each rise of 5 to 10% in I, until I reaches one half. Here r is
      multiplied by 0.8 each time I has grown by 5% since the last step.
    parameters: {rise: 0.05, level: 0.3744*(1 + rise)}
    switches: &stepped
      - when: I >= level and level < 1/2
        set: {r: 0.8*r, level: level*(1 + rise)}
  stepped_10:
    label: r falls at each 10% rise
    reason: The same rule at the other end of the printed range, a growth of 10% between steps.
    parameters: {rise: 0.1, level: 0.3744*(1 + rise)}
    switches: *stepped
  stepped_5_points:
    label: r falls at each 5 points
    reason: >-
      The rise may also be meant in points of the whole population. Here r is multiplied by 0.8 each
      time I has gained 0.05, while it is below one half.
    parameters: {rise: 0.05, level: 0.3744 + rise}
    switches: &by_points
      - when: I >= level and level < 1/2
        set: {r: 0.8*r, level: level + rise}
  stepped_10_points:
    label: r falls at each 10 points
    reason: The same rule with a gain of 0.1 between steps.
    parameters: {rise: 0.1, level: 0.3744 + rise}
    switches: *by_points

assumptions:
  range:
    text: Time runs from 0 to 500, in the unit of the rates.
    reason: No horizon or unit is printed. With constant r, the epidemic is nearly complete by then.
    horizon: true
  step:
    text: The Runge-Kutta step is 1.
    reason: No step is printed. This one is small against the time scale 1/r.
  visible:
    text: A plot of a share shows no change of less than 0.001.
    reason: That is under a pixel.
  accuracy:
    text: A method is accurate if its error stays below 0.0001%.
    reason: The paper gives no measure, and its data have four digits.

methods:
  rk4: {name: rk4, step: 1, label: "RK4, h = 1"}

statements:
  shares_sum_to_one:
    text: The three shares add up to 1.
    source: Equation (2)
    quantities:
      lowest_sum: {label: the smallest sum of the shares, of: S + I + R, take: min}
    holds: abs(lowest_sum - 1) < 1e-9
  population_is_constant:
    text: The total population stays constant.
    source: Equation (1)
    quantities:
      lowest_sum: {of: S + I + R, take: min}
      highest_sum: {of: S + I + R, take: max}
    holds: highest_sum - lowest_sum < 1e-9
  susceptibles_fall:
    text: The susceptible share falls throughout.
    source: Figure 1
    quantities:
      slope: {of: S, take: max_slope}
    holds: slope < 0
  infected_rise:
    text: The infected share rises, and is not seen to fall.
    source: Figure 2
    assumptions: [visible]
    quantities:
      first: {of: I, take: min}
      highest: {of: I, take: max}
      last: {of: I}
      last_stepped: {of: I, reading: stepped_5}
    holds: min(last, last_stepped) > first and highest - last < 0.001
  removed_stay_few:
    text: The removed share stays far below the infected share.
    source: Figure 3
    quantities:
      removed: {of: R}
      infected: {of: I}
    holds: removed < infected/100
  rk4_is_accurate:
    text: The Runge-Kutta method stays accurate over a long time.
    source: Section 4
    assumptions: [step, accuracy]
    quantities:
      error_percent: {error: rk4}
    holds: error_percent < 0.0001
  rates_from_data:
    text: The rates r and a come from statistical data for Brazil.
    source: Section 3
    uncheckable: the paper prints neither the data nor how the rates were fitted

remarks:
  lifelong_by_assumption:
    text: >-
      The printed removal rate makes an infection last eight million units of time, and R0 about
      90,000. So the lifelong infection that section 3 reads from its figures is an input.
    quantities:
      duration: {label: the mean duration of infection, of: 1/a, at: disease_free}
      R0: {analysis: R0}
    holds: 8e6 < duration < 8.5e6 and 85000 < R0 < 95000
  infected_peak_late:
    text: The infected share does peak, near t = 1,080, and then falls too slowly for a plot to show.
    quantities:
      peak_time: {of: I, take: time_of_max, until: 2000}
    holds: 1050 < peak_time < 1100

key_figure: 2
figures:
  1:
    caption: The susceptible share by RK4, with constant r and under each reading of the stepped rule.
    assumptions: [step]
    panels:
      - states: [S]
        methods: [rk4]
        readings: &readings [constant, stepped_5, stepped_10, stepped_5_points, stepped_10_points]
  2:
    caption: The infected share by RK4, with constant r and under each reading of the stepped rule.
    assumptions: [step]
    panels:
      - {states: [I], methods: [rk4], readings: *readings}
  3:
    caption: The removed share by RK4, under the same readings. Note the scale.
    assumptions: [step]
    panels:
      - {states: [R], methods: [rk4], readings: *readings}

coverage:
  Equations (3)-(5): The model.
  Equations (6) and (7): The RK4 method.
