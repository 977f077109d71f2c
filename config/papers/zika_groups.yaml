title: Mathematical modeling on the transmission dynamics of Zika virus
citation:
  authors: Mullai, Madhan Kumar, Rajchakit and Vetrivel
  year: 2023
  journal: International Journal on Robotics, Automation and Sciences 5(2), 79-84
  doi: 10.33093/ijoras.2023.5.2.9
summary: >-
  Men, women and children each pass from susceptible to infected, and share one recovered class.
  The paper takes two of the groups at a time, sets one group's infection to zero, and derives
  equilibria, Jacobians and a threshold. Four simulations follow, with no parameter values.

model:
  equations:
    S_m: Lambda_1 - alpha_1*(1 + theta)*S_m*I_m - alpha_2*S_m*I_f - mu_1*S_m
    I_m: alpha_1*(1 + theta)*S_m*I_m + alpha_2*S_m*I_f - tau_1*I_m - mu_1*I_m
    S_f: Lambda_2 - beta_1*(1 + theta)*S_f*I_f - beta_2*S_f*I_m - mu_2*S_f
    I_f: beta_1*(1 + theta)*S_f*I_f + beta_2*S_f*I_m - tau_2*I_f - mu_2*I_f
    S_c: Lambda_3 - gamma_1*(1 + theta)*S_c*I_c - gamma_2*S_c*I_f - mu_3*S_c
    I_c: gamma_1*(1 + theta)*S_c*I_c + gamma_2*S_c*I_f - tau_3*I_c - mu_3*I_c
    R: tau_1*I_m + tau_2*I_f + tau_3*I_c - mu*R
  parameters:
    Lambda_1: 20
    Lambda_2: 18
    Lambda_3: 12
    alpha_1: 6e-5
    alpha_2: 8e-5
    beta_1: 7e-5
    beta_2: 1e-4
    gamma_1: 8e-5
    gamma_2: 3e-5
    theta: 0.2
    tau_1: 0.1
    tau_2: 0.09
    tau_3: 0.13
    mu_1: 0.02
    mu_2: 0.02
    mu_3: 0.02
    mu: 0.02
  initial: {S_m: 800, I_m: 20, S_f: 700, I_f: 50, S_c: 450, I_c: 30, R: 0}
  infected: [I_m, I_f, I_c]
  assumptions: [values]
  time_unit: days
  labels:
    S_m: susceptible men
    I_m: infected men
    S_f: susceptible women
    I_f: infected women
    S_c: susceptible children
    I_c: infected children
    R: recovered
    Lambda_1: recruitment of men
    Lambda_2: recruitment of women
    Lambda_3: recruitment of children
    alpha_1: transmission among men
    alpha_2: transmission from women to men
    beta_1: transmission among women
    beta_2: transmission from men to women
    gamma_1: transmission among children
    gamma_2: transmission from women to children
    theta: increase of transmission within a group
    tau_1: treatment rate of men
    tau_2: treatment rate of women
    tau_3: treatment rate of children
    mu_1: death rate of men
    mu_2: death rate of women
    mu_3: death rate of children
    mu: death rate of the recovered
horizon: 500  # section 5

readings:
  adults:
    label: men and women
    reason: Section 3 studies men and women alone, as system (2.2).
    without: [S_c, I_c]
  adults_no_infected_men:
    label: men and women, with I_m held at zero
    reason: Case 1 of section 3 sets I_m to zero and works with the four states that remain.
    without: [I_m, S_c, I_c]
  women_children:
    label: women and children
    reason: Section 4 studies women and children alone, as system (2.9).
    without: [S_m, I_m]
  women_children_no_infected_women:
    label: women and children, with I_f held at zero
    reason: The first case of section 4 sets I_f to zero and works with the four states that remain.
    without: [S_m, I_m, I_f]

assumptions:
  values:
    text: >-
      All parameters and initial values are invented: groups of several hundred, infections of
      about ten days, and a turnover fast enough to near equilibrium within 500 days.
    reason: >-
      The paper prints none. The checks of formulas hold for any values; the figures and the
      statements only illustrate.
    invented: true
  captions:
    text: >-
      Each figure uses the sub-model of its theorem, with β1 or γ1 solved for so that the
      paper's formula gives the R0 of its caption.
    reason: >-
      The captions give only R0, and the text lists a single infected curve for each figure.
    invented: true
  lambda:
    text: The lower-case λ1 and λ2 of the equilibria are read as Λ1 and Λ2.
    reason: The paper defines only the capitals, and uses both for the same coordinates.
  exists:
    text: The theorems say that the disease-free point "exists", and that is taken at its word.
    reason: It is their wording, though their proofs are about stability.
    alternatives:
      - {label: existence is read as stability, holds: R0 < 1 or growth > 0}

scenarios:
  adults_below:
    label: R0 = 0.6718
    reading: adults_no_infected_men
    set: {beta_1: 0.6718*(tau_2 + mu_2)*mu_1/((1 + theta)*Lambda_1)}
    assumptions: [captions]
  adults_above:
    label: R0 = 3.8290
    reading: adults_no_infected_men
    set: {beta_1: 3.8290*(tau_2 + mu_2)*mu_1/((1 + theta)*Lambda_1)}
    assumptions: [captions]
  children_above:
    label: R0 = 6.0718
    reading: women_children_no_infected_women
    set: {gamma_1: 6.0718*(tau_3 + mu_3)*mu_3/((1 + theta)*Lambda_3)}
    assumptions: [captions]
  children_below:
    label: R0 = 0.6718
    reading: women_children_no_infected_women
    set: {gamma_1: 0.6718*(tau_3 + mu_3)*mu_3/((1 + theta)*Lambda_3)}
    assumptions: [captions]

printed:
  eq_2_2:
    kind: equations
    label: System (2.2)
    reading: adults
    equations:
      S_m: Lambda_1 - alpha_1*(1 + theta)*S_m*I_m - alpha_2*S_m*I_f - mu_1*S_m
      I_m: alpha_1*(1 + theta)*S_m*I_m + alpha_2*S_m*I_f - tau_1*I_m - mu_1*I_m
      S_f: Lambda_2 - beta_1*(1 + theta)*S_f*I_f - beta_2*S_f*I_m - mu_2*S_f
      I_f: beta_1*(1 + theta)*S_f*I_f + beta_2*S_f*I_m - tau_2*I_f - mu_2*I_f
      R: tau_1*I_m + tau_2*I_f - mu*R
  eq_2_3:
    kind: equilibrium
    label: The point I0 of (2.3)
    reading: adults
    assumptions: [lambda]
    point: {S_m: Lambda_1/mu_1, S_f: Lambda_2/mu_2, I_f: 0, R: 0}
  eq_2_4:
    kind: equilibrium
    label: The point I* of (2.4)
    reading: adults
    assumptions: [lambda]
    point: &women_endemic
      S_m: Lambda_1/(alpha_2*I_f + mu_1)
      S_f: (tau_2 + mu_2)/(beta_1*(1 + theta))
      I_f: (Lambda_2 - mu_2*S_f)/(beta_1*(1 + theta)*S_m)
      R: tau_2*I_f/mu
  eq_2_4_held:
    kind: equilibrium
    label: The point I* of (2.4), with I_m held at zero
    follows_from: eq_2_4
    note: The same point, in the four equations that remain if that of I_m is dropped.
    reading: adults_no_infected_men
    assumptions: [lambda]
    point: *women_endemic
  eq_2_5:
    kind: matrix
    label: The Jacobian (2.5)
    reading: adults_no_infected_men
    of: jacobian
    rows:
      - [-mu_1, 0, -alpha_2*Lambda_1/mu_1, 0]
      - [0, -mu_2, -beta_1*(1 + theta)*Lambda_1/mu_1, 0]
      - [0, 0, beta_1*(1 + theta)*Lambda_1/mu_1 - tau_2 - mu_2, 0]
      - [0, 0, tau_2, -mu]
  theorem_2_1:
    kind: r0
    label: R0 in Theorem 2.1
    reading: adults_no_infected_men
    formula: beta_1*(1 + theta)*(Lambda_1/mu_1)/(tau_2 + mu_2)
  eq_2_7:
    kind: equilibrium
    label: The point E0 of (2.7)
    note: Its second coordinate is named I_f in the extracted text, where this case has I_m.
    reading: adults
    assumptions: [lambda]
    point: {S_m: Lambda_1/mu_1, I_m: 0, S_f: Lambda_2/mu_2, R: 0}
  eq_2_8:
    kind: equilibrium
    label: The point E* of (2.8)
    follows_from: eq_2_4
    reading: adults
    assumptions: [lambda]
    point:
      S_m: (tau_1 + mu_1)/(alpha_1*(1 + theta))
      I_m: (Lambda_1 - mu_1*S_m)/(alpha_1*(1 + theta)*S_m)
      S_f: Lambda_2/(beta_2*I_m + mu_2)
      R: tau_1*I_m/mu
  eq_2_9:
    kind: equations
    label: System (2.9)
    reading: women_children
    equations:
      S_f: Lambda_2 - beta_1*(1 + theta)*S_f*I_f - beta_2*S_f*I_m - mu_2*S_f
      I_f: beta_1*(1 + theta)*S_f*I_f + beta_2*S_f*I_m - tau_2*I_f - mu_2*I_f
      S_c: Lambda_3 - gamma_1*(1 + theta)*S_c*I_c - gamma_2*S_c*I_f - mu_3*S_c
      I_c: gamma_1*(1 + theta)*S_c*I_c + gamma_2*S_c*I_f - tau_3*I_c - mu_3*I_c
      R: tau_2*I_f + tau_3*I_c - mu*R
  eq_2_10:
    kind: equilibrium
    label: The point F0 of (2.10)
    note: >-
      The extracted text names the coordinates in the order S_f, I_c, S_c, R. The values are read
      in the order of the Jacobian (2.12), which is S_f, S_c, I_c, R.
    reading: women_children
    point: {S_f: Lambda_2/mu_2, S_c: Lambda_3/mu_3, I_c: 0, R: 0}
  eq_2_11:
    kind: equilibrium
    label: The point F* of (2.11)
    reading: women_children
    assumptions: [lambda]
    point:
      S_f: Lambda_2/mu_2
      S_c: (tau_3 + mu_3)/(gamma_1*(1 + theta))
      I_c: (Lambda_3 - mu_3*S_c)/(gamma_1*(1 + theta)*S_c)
      R: tau_3*I_c/mu
  eq_2_12:
    kind: matrix
    label: The Jacobian (2.12)
    reading: women_children_no_infected_women
    of: jacobian
    rows:
      - [-mu_2, 0, 0, 0]
      - [0, -mu_3, 0, 0]
      - [0, 0, gamma_1*(1 + theta)*Lambda_3/mu_3 - tau_3 - mu_3, 0]
      - [0, 0, tau_3, -mu]
  theorem_2_2:
    kind: r0
    label: R0 in Theorem 2.2
    reading: women_children_no_infected_women
    formula: gamma_1*(1 + theta)*(Lambda_3/mu_3)/(tau_3 + mu_3)
  eq_2_14:
    kind: equilibrium
    label: The point G0 of (2.14)
    reading: women_children
    point: {S_f: Lambda_2/mu_2, I_f: 0, S_c: Lambda_3/mu_3, R: 0}
  eq_2_15:
    kind: equilibrium
    label: The point G* of (2.15)
    follows_from: eq_2_4
    note: In the extracted text, the formulas for S_c and R stand after those of (2.11).
    reading: women_children
    point:
      S_f: (tau_2 + mu_2)/(beta_1*(1 + theta))
      I_f: (Lambda_2 - mu_2*S_f)/(tau_2 + mu_2)
      S_c: Lambda_3/(gamma_2*I_f + mu_3)
      R: tau_2*I_f/mu
  r0_figures_1_4:
    kind: r0
    label: R0 in the captions of Figures 1 and 4
    value: 0.6718
    uncheckable: &no_values no parameter value is printed
  r0_figure_2:
    kind: r0
    label: R0 in the caption of Figure 2
    value: 3.8290
    uncheckable: *no_values
  r0_figure_3:
    kind: r0
    label: R0 in the caption of Figure 3
    value: 6.0718
    uncheckable: *no_values

statements:
  free_only_below_one:
    text: The disease-free point exists only if R0 is below 1.
    source: Theorems 2.1 and 2.2
    assumptions: [exists]
    for_any_values: true
    # The statement needs a start at that point to move away when R0 is above 1.
    quantities:
      R0: {analysis: R0, scenario: children_above}
      growth: {analysis: growth_rate, scenario: children_above}
      drift:
        label: how far a start at that point moves
        of: abs(S_f*mu_2/Lambda_2 - 1) + abs(S_c*mu_3/Lambda_3 - 1) + I_c + R
        take: max
        scenario: children_above
        set: {S_f: Lambda_2/mu_2, S_c: Lambda_3/mu_3, I_c: 0}
    holds: R0 < 1 or drift > 1e-6
  threshold_among_children:
    text: Among children, infection dies out if the printed R0 is below 1 and grows if it is above.
    source: Theorem 2.2 and section 6
    quantities:
      below: {analysis: growth_rate, scenario: children_below}
      above: {analysis: growth_rate, scenario: children_above}
    holds: below < 0 and above > 0
  threshold_among_adults:
    text: With no man infected, infection dies out if the R0 of Theorem 2.1 is below 1.
    source: Theorem 2.1 and section 6
    note: That is so on our values. For all values it needs the corrected R0, with Λ2/μ2.
    quantities:
      printed_R0:
        label: the R0 of Theorem 2.1
        of: beta_1*(1 + theta)*Lambda_1/(mu_1*(tau_2 + mu_2))
        reading: adults_no_infected_men
      growth: {analysis: growth_rate, reading: adults_no_infected_men}
    holds: printed_R0 >= 1 or growth < 0
  men_stay_uninfected:
    text: With I_m = 0, the model has an endemic equilibrium.
    source: Section 3, case 1
    for_any_values: true
    follows_from: eq_2_4
    note: Infected women infect the men, so I_m does not stay at zero.
    figures: [infected_men]
    quantities:
      infected_men: {of: I_m, take: max, reading: adults, set: {I_m: 0}}
    holds: infected_men < 1e-6
  endemic_above_one:
    text: With R0 above 1, more are infected and more have recovered than with R0 below 1.
    source: Section 5, on Figures 1 and 2
    figures: [1, 2]
    quantities:
      I_below: {of: I_f, scenario: adults_below}
      I_above: {of: I_f, scenario: adults_above}
      R_below: {of: R, scenario: adults_below}
      R_above: {of: R, scenario: adults_above}
    holds: I_above > I_below and R_above > R_below
  adults_most_affected:
    text: With R0 below 1, men and women are affected more than the other groups.
    source: Sections 5 and 6
    uncheckable: no parameter value is printed, and no measure of being affected is given

figures:
  transfer:
    kind: flow
    caption: >-
      The flows of system (2.1). Dashed arrows show where one group infects another.
  infected_men:
    reading: adults
    set: {I_m: 0}
    until: 150
    caption: >-
      Not in the paper. Case 1 holds the infected men at zero, but in system (2.2) the infected
      women infect them.
    panels: [{states: [I_f, I_m]}]
  1:
    scenario: adults_below
    caption: >-
      Men and women where the paper's formula gives R0 = 0.6718. The infection dies out, and the
      states approach I0.
    panels: [{title: "Men and women, R0 = 0.6718", states: [S_m, S_f, I_f, R]}]
  2:
    scenario: adults_above
    caption: >-
      Men and women where the paper's formula gives R0 = 3.8290. The infection persists among
      women, with I_m held at zero.
    panels: [{title: "Men and women, R0 = 3.8290", states: [S_m, S_f, I_f, R]}]
  3:
    scenario: children_above
    caption: Women and children at R0 = 6.0718. The infection persists, and the states approach F*.
    panels: [{title: "Women and children, R0 = 6.0718", states: [S_f, S_c, I_c, R]}]
  4:
    scenario: children_below
    caption: Women and children at R0 = 0.6718. The infection dies out, and the states approach F0.
    panels: [{title: "Women and children, R0 = 0.6718", states: [S_f, S_c, I_c, R]}]

coverage:
  System (2.1): The model itself.
  Matrix (2.6): It is (2.5) less lambda on the diagonal, and is checked as (2.5).
  Matrix (2.13): It is (2.12) less lambda on the diagonal, and is checked as (2.12).
  Theorem 2.1: Its R0 is checked as a formula, and its conclusion as two statements.
  Theorem 2.2: Its R0 is checked as a formula, and its conclusion as two statements.
  The table of parameters: The labels of the model. It holds no values.
out_of_scope:
  The curves of Figures 1-4: >-
    No parameter or initial value is printed, so the figures here illustrate the captions and do
    not reproduce the curves.
