title: "Mathematical analysis of Zika virus transmission: exploring semi-analytical solutions and effective controls"
citation:
  authors: Dharmalingam, Jeeva, Ali, Al-Hamido, Fadugba, Malesela, Tolasa, El-Bahkiry and Qousini
  year: 2024
  journal: Communications in Mathematical Biology and Neuroscience 2024:112
  doi: 10.28919/cmbn/8719
summary: >-
  A model of susceptible and infected humans and mosquitoes is solved by a Taylor series of degree
  four (TSM) and by a homotopy perturbation method (NHPM). Both are compared with a numerical
  solver on [0, 1], and the two human contact rates are varied.

model:
  equations:
    S_h: Lambda_h - beta_1*S_h*I_h - beta_2*S_h*I_m - k_1*S_h
    I_h: beta_1*S_h*I_h + beta_2*S_h*I_m - k_1*I_h
    S_m: Lambda_m - mu_1*S_m*I_h - k_2*S_m
    I_m: mu_1*S_m*I_h - k_2*I_m
  parameters:
    Lambda_h: 1.2
    Lambda_m: 0.3
    beta_1: 0.125e-4
    beta_2: 0.4e-4
    k_1: 0.004
    k_2: 0.0014
    mu_1: 0.475e-5
  initial: {S_h: 800, I_h: 200, S_m: 600, I_m: 300}
  infected: [I_h, I_m]
  labels:
    S_h: susceptible humans
    I_h: infected humans
    S_m: susceptible mosquitoes
    I_m: infected mosquitoes
    Lambda_h: human recruitment
    Lambda_m: mosquito recruitment
    beta_1: contact rate, human to human
    beta_2: contact rate, mosquito to human
    k_1: human death rate
    k_2: mosquito death rate
    mu_1: contact rate, human to mosquito
horizon: 100

readings:
  eq_4:
    label: equation (4)
    reason: >-
      Equation (4) subtracts the mosquito term from the infected humans, where (1) adds it. The
      printed derivatives and tables follow (1), which is therefore the model.
    equations:
      I_h: beta_1*S_h*I_h - beta_2*S_h*I_m - k_1*I_h

assumptions:
  short_range:
    text: Figure 1 covers 0 ≤ t ≤ 1.
    reason: Its axes are not described. The text discusses it together with the tables on that range.
  long_range:
    text: Figures 3 to 6 cover 0 ≤ t ≤ 100.
    reason: Their axes are not described, and this is the range of Figure 2.
    horizon: true
  sweep_values:
    text: The sweeps take evenly spaced values.
    reason: Only the ends of each range are printed.
  agreement:
    text: Two curves agree if they differ by less than 1%.
    reason: The paper judges by eye, and a plot shows about that much.
    alternatives:
      - {label: they may differ by 5%, holds: error_percent < 5}
  time_average:
    text: Two runs are compared by their averages over time.
    reason: The paper compares whole curves and names no time.
  reduction:
    text: Reducing both contact rates means dividing each by ten.
    reason: The paper names no values. These are the lowest of Figures 5 and 6.
    alternatives:
      # The statement divides these by ten.
      - {label: each is divided by twenty, set: {beta_1: 0.625e-5, beta_2: 0.2e-4}}

methods:
  tsm: {name: taylor, order: 4, label: TSM}
  nhpm_18: {name: nhpm_frozen, label: NHPM as in (18)}
  nhpm_16: {name: nhpm, label: NHPM solving (16)}

printed:
  eq_4:
    kind: equations
    label: Equation (4)
    note: The paper writes the parameters' values in place of their names.
    equations:
      S_h: Lambda_h - beta_1*S_h*I_h - beta_2*S_h*I_m - k_1*S_h
      I_h: beta_1*S_h*I_h - beta_2*S_h*I_m - k_1*I_h
      S_m: Lambda_m - mu_1*S_m*I_h - k_2*S_m
      I_m: mu_1*S_m*I_h - k_2*I_m
  eq_5:
    kind: derivatives
    label: Equation (5)
    order: 1
    values: {S_h: -13.6, I_h: 10.8, S_m: -1.11, I_m: 0.15}
  eq_7:
    kind: derivatives
    label: Equation (7)
    order: 2
    values: {S_h: 0.1388, I_h: -0.1276, S_m: -0.0281715, I_m: 0.0295155}
  eq_8:
    kind: derivatives
    label: Equation (8)
    order: 3
    values: {S_h: 0.001598904, I_h: -0.001643704, S_m: 0.000543749, I_m: -0.00054563}
  eq_9:
    kind: derivatives
    label: Equation (9)
    order: 4
    values: {S_h: -0.0000713016, I_h: 0.00007148, S_m: 5.724027041e-6, I_m: -5.721392801e-6}
  eq_10_13:
    kind: series
    label: Equations (10)-(13)
    note: >-
      The extracted text lacks the × in the last terms of (11) and (13). It is restored here, as
      the derivatives in (9) confirm.
    method: tsm
    series:
      S_h: 800 - 13.6t + 0.0694t^2 + 0.000266484t^3 - 2.9709×10^-6 t^4
      I_h: 200 + 10.8t - 0.0638t^2 - 0.00027395t^3 + 2.978367×10^-6 t^4
      S_m: 600 - 1.11t - 0.01408575t^2 + 0.000090625t^3 + 2.385008333×10^-7 t^4
      I_m: 300 + 0.15t + 0.01475775t^2 - 0.0000909383t^3 - 2.383912×10^-7 t^4
  eq_16:
    kind: equations
    label: Equation (16)
    method: nhpm_16
    where: &initial {S_0h: 800, I_0h: 200, S_0m: 600, I_0m: 300}
    equations:
      S_h: Lambda_h - beta_1*S_h*I_0h - beta_2*S_h*I_0m - k_1*S_h
      I_h: beta_1*S_0h*I_h + beta_2*S_0h*I_0m - k_1*I_h
      S_m: Lambda_m - mu_1*S_m*I_0h - k_2*S_m
      I_m: mu_1*S_0m*I_0h - k_2*I_m
  eq_18:
    kind: solution
    label: Equation (18)
    note: The paper presents these formulas as the solution of (16).
    method: nhpm_16
    where:
      <<: *initial
      A: beta_1*S_0h*I_0h + beta_2*S_0h*I_0m
      B: mu_1*S_0m*I_0h
    formulas:
      S_h: exp(-k_1*t)*(S_0h + (A - Lambda_h)/k_1) - (A - Lambda_h)/k_1
      I_h: exp(-k_1*t)*(I_0h - A/k_1) + A/k_1
      S_m: exp(-k_2*t)*(S_0m + (B - Lambda_m)/k_2) - (B + Lambda_m)/k_2
      I_m: exp(-k_2*t)*(I_0m - B/k_2) + B/k_2
  eq_19_22:
    kind: series
    label: Equations (19)-(22)
    note: They put numbers into (18), which freezes each nonlinear term at its initial value.
    method: nhpm_18
    series:
      S_h: 3400e^(-0.004t) - 2600
      I_h: -2700e^(-0.004t) + 2900
      S_m: 792.8571427e^(-0.0014t) - 192.8571429
      I_m: -107.1428572e^(-0.0014t) + 407.1428572
  table_1:
    kind: table
    file: ../../data/published/zika_taylor/table_1.csv
    columns:
      Num.: {state: S_h, method: reference}
      TSM: {state: S_h, method: tsm}
      NHPM: {state: S_h, method: nhpm_18}
      TSM Error%: {error: TSM, against: Num.}
      NHPM Error%: {error: NHPM, against: Num.}
  table_2:
    kind: table
    file: ../../data/published/zika_taylor/table_2.csv
    columns:
      Num.: {state: I_h, method: reference}
      TSM: {state: I_h, method: tsm}
      NHPM: {state: I_h, method: nhpm_18}
      TSM Error%: {error: TSM, against: Num.}
      NHPM Error%: {error: NHPM, against: Num.}
  table_3:
    kind: table
    file: ../../data/published/zika_taylor/table_3.csv
    columns:
      Num.: {state: S_m, method: reference}
      TSM: {state: S_m, method: tsm}
      NHPM: {state: S_m, method: nhpm_18}
      TSM Error%: {error: TSM, against: Num.}
      NHPM Error%: {error: NHPM, against: Num.}
  table_4:
    kind: table
    file: ../../data/published/zika_taylor/table_4.csv
    columns:
      Num.: {state: I_m, method: reference}
      TSM: {state: I_m, method: tsm}
      NHPM: {state: I_m, method: nhpm_18}
      TSM Error%: {error: TSM, against: Num.}
      NHPM Error%: {error: NHPM, against: Num.}

statements:
  tsm_beats_nhpm:
    text: On [0, 1] the Taylor series is more accurate than NHPM.
    source: Section 6
    quantities:
      tsm_error: {error: tsm, until: 1}
      nhpm_error: {error: nhpm_18, until: 1}
    holds: tsm_error < nhpm_error
  series_agrees_to_100:
    text: The Taylor series of degree four agrees with the solution on [0, 100].
    note: It is within 1% for half of that range. By t = 100, S_h is 11% off.
    source: Figure 2
    assumptions: [agreement]
    quantities:
      error_percent: {error: tsm, until: 100}
    holds: error_percent < 1
  largest_average_tsm:
    text: The largest average error of the Taylor series in the tables is 0.0000001%.
    source: Section 5
    quantities:
      S_h: {printed: table_1, columns: [TSM Error%], take: mean}
      I_h: {printed: table_2, columns: [TSM Error%], take: mean}
      S_m: {printed: table_3, columns: [TSM Error%], take: mean}
      I_m: {printed: table_4, columns: [TSM Error%], take: mean}
    holds: max(S_h, I_h, S_m, I_m) < 0.0000002
  largest_average_nhpm:
    text: The largest average error of NHPM in the tables is 0.0074546%.
    source: Section 5
    quantities:
      S_h: {printed: table_1, columns: [NHPM Error%], take: mean}
      I_h: {printed: table_2, columns: [NHPM Error%], take: mean}
      S_m: {printed: table_3, columns: [NHPM Error%], take: mean}
      I_m: {printed: table_4, columns: [NHPM Error%], take: mean}
    holds: abs(max(S_h, I_h, S_m, I_m) - 0.0074546) < 0.000001  # the last digit of the rows
  nhpm_diverges:
    text: The error of NHPM grows with time.
    source: Section 6
    quantities:
      early: {error: nhpm_18, until: 0.5}
      later: {error: nhpm_18, until: 1}
      late: {error: nhpm_18, until: 100}
    holds: early < later < late
  susceptibles_fall:
    text: Susceptible humans and mosquitoes fall throughout.
    source: Section 6
    figures: [1]
    assumptions: [short_range]
    quantities:
      humans_slope: {of: S_h, take: max_slope, until: 1}
      mosquitoes_slope: {of: S_m, take: max_slope, until: 1}
    holds: humans_slope < 0 and mosquitoes_slope < 0
  infected_rise:
    text: Infected humans and mosquitoes rise throughout.
    source: Section 6
    figures: [1]
    assumptions: [short_range]
    quantities:
      humans_slope: {of: I_h, take: min_slope, until: 1}
      mosquitoes_slope: {of: I_m, take: min_slope, until: 1}
    holds: humans_slope > 0 and mosquitoes_slope > 0
  beta_1_raises_infected_humans:
    text: Raising β1 lowers the susceptible humans and raises the infected ones.
    source: Figure 3
    assumptions: [long_range, time_average]
    quantities:
      S_low: {of: S_h, take: mean, set: {beta_1: 0.1e-4}}
      S_high: {of: S_h, take: mean, set: {beta_1: 0.7e-4}}
      I_low: {of: I_h, take: mean, set: {beta_1: 0.1e-4}}
      I_high: {of: I_h, take: mean, set: {beta_1: 0.7e-4}}
    holds: S_high < S_low and I_high > I_low
  beta_2_raises_infected_mosquitoes:
    text: Raising β2 lowers the susceptible mosquitoes and raises the infected ones.
    source: Figure 4
    assumptions: [long_range, time_average]
    quantities:
      S_low: {of: S_m, take: mean, set: {beta_2: 0.1e-4}}
      S_high: {of: S_m, take: mean, set: {beta_2: 0.9e-4}}
      I_low: {of: I_m, take: mean, set: {beta_2: 0.1e-4}}
      I_high: {of: I_m, take: mean, set: {beta_2: 0.9e-4}}
    holds: S_high < S_low and I_high > I_low
  beta_2_raises_infected_humans:
    text: Lowering β2 raises the susceptible humans and lowers the infected ones.
    source: Figure 6
    assumptions: [long_range, time_average]
    quantities:
      S_low: {of: S_h, take: mean, set: {beta_2: 0.4e-5}}
      S_high: {of: S_h, take: mean, set: {beta_2: 0.4e-3}}
      I_low: {of: I_h, take: mean, set: {beta_2: 0.4e-5}}
      I_high: {of: I_h, take: mean, set: {beta_2: 0.4e-3}}
    holds: S_high < S_low and I_high > I_low
  less_contact_fewer_infected:
    text: With both contact rates reduced, the number of infected humans diminishes over time.
    source: Section 7
    assumptions: [long_range, reduction]
    note: At a tenth of the rates, it first rises from 200 to 215, and falls only after t = 93.
    quantities:
      start: {label: infected humans at the start, of: 200}
      reduced: {of: I_h, set: {beta_1: beta_1/10, beta_2: beta_2/10}}
    holds: reduced < start

remarks:
  series_agrees_at_first:
    text: The Taylor series of degree four stays within 1% of the solution at first.
    for_some_time: true
    quantities:
      error_percent: {error: tsm}
    holds: error_percent < 1
  infected_peak_first:
    text: With both contact rates at a tenth, the infected humans peak at 215, near t = 93.
    quantities:
      peak: {of: I_h, take: max, until: 400, set: &tenth {beta_1: beta_1/10, beta_2: beta_2/10}}
      time: {of: I_h, take: time_of_max, until: 400, set: *tenth}
    holds: abs(peak - 215) < 0.5 and abs(time - 93) < 0.5
  less_contact_helps:
    text: With both contact rates at a tenth, far fewer humans are infected than at the printed rates.
    quantities:
      as_printed: {of: I_h, take: mean, until: 100}
      reduced: {of: I_h, take: mean, until: 100, set: {beta_1: beta_1/10, beta_2: beta_2/10}}
    holds: reduced < as_printed/2
  series_beats_the_solver:
    text: >-
      The Taylor series is more accurate than Tables 3 and 4 suggest. The errors that they give for
      it are those of the numerical column.
    quantities:
      printed_S_m: {printed: table_3, columns: [TSM Error%], take: max}
      printed_I_m: {printed: table_4, columns: [TSM Error%], take: max}
      true_error: {error: tsm, columns: [S_m, I_m], until: 1}
    holds: 100*true_error < min(printed_S_m, printed_I_m)

key_figure: 2
figures:
  1:
    caption: >-
      The Taylor series and both forms of NHPM against the reference solution. The series cannot be
      told from the reference on this range.
    until: 1
    assumptions: [short_range]
    panels:
      - {states: [S_h], methods: &all_methods [reference, tsm, nhpm_18, nhpm_16]}
      - {states: [I_h], methods: *all_methods}
      - {states: [S_m], methods: *all_methods}
      - {states: [I_m], methods: *all_methods}
  2:
    caption: The Taylor series against the reference solution over the long range.
    panels:
      - {states: [S_h], methods: [reference, tsm]}
      - {states: [I_h], methods: [reference, tsm]}
      - {states: [S_m], methods: [reference, tsm]}
      - {states: [I_m], methods: [reference, tsm]}
  3:
    caption: Humans as the contact rate among humans varies.
    assumptions: [long_range, sweep_values]
    panels:
      - {states: [S_h], sweep: &beta_1 {beta_1: [0.1e-4, 0.3e-4, 0.5e-4, 0.7e-4]}}
      - {states: [I_h], sweep: *beta_1}
  4:
    caption: Mosquitoes as the contact rate from mosquitoes to humans varies.
    assumptions: [long_range, sweep_values]
    panels:
      - {states: [S_m], sweep: &beta_2 {beta_2: [0.1e-4, 0.3e-4, 0.5e-4, 0.7e-4, 0.9e-4]}}
      - {states: [I_m], sweep: *beta_2}
  5:
    caption: Susceptible and infected humans at three contact rates among humans.
    assumptions: [long_range]
    panels:
      - {states: [S_h, I_h], set: {beta_1: 1.25e-4}}
      - {states: [S_h, I_h], set: {beta_1: 1.25e-5}}
      - {states: [S_h, I_h], set: {beta_1: 1.25e-6}}
  6:
    caption: Susceptible and infected humans at three contact rates from mosquitoes to humans.
    assumptions: [long_range]
    panels:
      - {states: [S_h, I_h], set: {beta_2: 0.4e-3}}
      - {states: [S_h, I_h], set: {beta_2: 0.4e-4}}
      - {states: [S_h, I_h], set: {beta_2: 0.4e-5}}

coverage:
  Equations (1) and (2): The model and its initial values.
  Equations (3) and (6): The Taylor method, whose results (5) and (7)-(13) are audited.
  Equations (14), (15) and (17): The NHPM method, whose linear problem (16) is audited.
