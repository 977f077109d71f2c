title: "Application of Chebyshev polynomial-exponential method and Tamimi-Ansari method in dengue transmission dynamics: a comparative study"
citation:
  authors: Dharmalingam, Jeeva and Alessa
  journal: Received October 2024; the extracted text names no journal or DOI
summary: >-
  A dengue model with four human and three mosquito states, taken from Harshit and Harjule, is
  solved by a Chebyshev polynomial-exponential method (CPEM) and by the Temimi-Ansari iteration
  (TAM). Both are compared with ode45 on [0, 1], and five rates are varied in turn.

model:
  equations:
    S: Omega - zeta*S*I - kappa*S
    E: zeta*S*I - (sigma + kappa)*E
    I: sigma*E - (varsigma + kappa)*I - chi*I
    R: (varsigma + kappa)*I - kappa*R + chi*I
    M: Y - rho*M - xi*M*I
    E_M: xi*M*I - varrho*E_M - eta*E_M*I
    I_M: varrho*E_M - varphi*I_M - eta*I_M*I
  parameters:
    Omega: 0.0171
    Y: 0.033
    zeta: 0.25
    rho: 0.1299
    sigma: 0.5
    xi: 0.375
    varsigma: 0.2081
    varrho: 0.5
    chi: 0.001493
    varphi: 0.245
    kappa: 0.01666
    eta: 0.25
  initial: {S: 10, E: 3, I: 2, R: 1, M: 5, E_M: 2, I_M: 1}
  infected: [E, I, E_M, I_M]
  labels:
    S: susceptible humans
    E: exposed humans
    I: infected humans
    R: recovered humans
    M: susceptible mosquitoes
    E_M: exposed mosquitoes
    I_M: infected mosquitoes
    Omega: human births
    Y: mosquito births
    zeta: transmission among humans
    rho: mosquito death rate
    sigma: rate at which exposed humans turn infectious
    xi: transmission from humans to mosquitoes
    varsigma: recovery rate
    varrho: rate at which exposed mosquitoes turn infectious
    chi: human death rate from dengue
    varphi: death rate of infected mosquitoes
    kappa: human death rate
    eta: called transmission from mosquitoes to humans
horizon: 10

readings:
  eq_4_8:
    label: equation (4.8)
    reason: >-
      In the extracted text, (4.8) has ζ for the recovery rate ς of (2.1). The printed series
      follow (2.1), so this may be a fault of the extraction.
    equations:
      I: sigma*E - (zeta + kappa)*I - chi*I
      R: (zeta + kappa)*I - kappa*R + chi*I

assumptions:
  step:
    text: CPEM takes the step h = 0.01, and Table 2 is judged against its fourth-order form.
    reason: >-
      No step is printed, and this is the largest that meets every printed time. The text calls the
      method fourth order, which holds only with a factor 1/2 that (3.12) lacks. In that form the
      printed digits do not depend on the step. As printed, (3.12) errs to the other side of the
      solution from Table 2, so no small step brings it nearer.
  iterate:
    text: Each TAM series may be any iterate from the second to the fifth.
    reason: >-
      The iterate is not printed. Section 4.2 sets up the first two, and the fourth is the first
      with a term in t⁹, which (4.16) has.
  range:
    text: The figures cover 0 ≤ t ≤ 10.
    reason: Their axes are not described, and this range holds the peak of the outbreak.
    horizon: true
  sweep_values:
    text: Each sweep takes the printed value of its parameter and three others.
    reason: The swept values are not printed.
  time_average:
    text: Raising a rate means doubling it, and two runs are compared by their averages over time.
    reason: The paper compares whole curves and names no values.
  fourth_order:
    text: A method is of fourth order if halving its step divides its error by more than 12.
    reason: The factor tends to 16 at fourth order and to 8 at third.

methods:
  cpem: {name: cpem, step: 0.01, label: CPEM corrected}
  cpem_3_12: {name: cpem_printed, step: 0.01, label: CPEM as in (3.12)}
  tam: {name: tam, order: [4, 2, 3, 5]}
  ode45: {name: dopri45, label: Dormand-Prince 4(5)}

printed:
  eq_3_5:
    kind: identity
    label: β₄ in equation (3.5)
    note: The other three constants are the same in both. g_3 is g‴.
    doubt: It is one minus sign in an exponent, and (3.11), which the scheme uses, is right.
    symbols: [g_3, n, h]
    formula: g_3/(16*exp(2*n*h))
    equals: g_3/(16*exp(-2*n*h))
    against: equation (3.11)
  eq_3_10:
    kind: identity
    label: Equation (3.10)
    note: It leaves -3h outside the bracket of β₃, and has a further h beside β₄.
    doubt: A bracket may be lost, and the terms of (3.12) in β₃ and β₄ follow from (3.9).
    symbols: [beta_1, beta_2, beta_3, beta_4, n, h]
    where:
      before: n*h
      after: (n + 1)*h
    formula: >-
      beta_1*h + 2*beta_2*h^2*(2*n + 1) + beta_3*4*h^3*(3*n^2 + 3*n + 1) - 3*h
      + beta_4*h*(exp(-2*(n + 1)*h) - exp(-2*n*h))
    equals: >-
      beta_1*(after - before) + beta_2*(2*after^2 - 2*before^2)
      + beta_3*(4*after^3 - 4*before^3 - 3*after + 3*before)
      + beta_4*(exp(-2*after) - exp(-2*before))
    against: equation (3.9)
  eq_4_8:
    kind: equations
    label: Equations (4.8) and (4.9)
    note: The sum of each operator N and its source f, as seen in the extracted text.
    doubt: The letters ζ and ς look alike, and the printed series follow (2.1).
    equations:
      S: -zeta*S*I - kappa*S + Omega
      E: zeta*S*I - (sigma + kappa)*E
      I: sigma*E - (zeta + kappa)*I - chi*I
      R: (zeta + kappa)*I - kappa*R + chi*I
      M: -rho*M - xi*M*I + Y
      E_M: xi*M*I - varrho*E_M - eta*E_M*I
      I_M: varrho*E_M - varphi*I_M - eta*I_M*I
  eq_4_10:
    kind: equations
    label: Equation (4.10), solved for the derivatives
    note: >-
      It sets L + N + f to zero, so each derivative is -(N + f). It is judged with N as (4.8) gives
      it. Equation (4.12) and the printed series have the right sign.
    reading: eq_4_8
    equations:
      S: -(-zeta*S*I - kappa*S + Omega)
      E: -(zeta*S*I - (sigma + kappa)*E)
      I: -(sigma*E - (zeta + kappa)*I - chi*I)
      R: -((zeta + kappa)*I - kappa*R + chi*I)
      M: -(-rho*M - xi*M*I + Y)
      E_M: -(xi*M*I - varrho*E_M - eta*E_M*I)
      I_M: -(varrho*E_M - varphi*I_M - eta*I_M*I)
  eq_4_12:
    kind: equations
    label: Equations (4.12) and (4.13)
    note: The right-hand sides that are iterated, for the two states that have a source.
    equations:
      S: -zeta*S*I - kappa*S
      M: -rho*M - xi*M*I
  eq_4_14_20:
    kind: series
    label: Equations (4.14)-(4.20)
    method: tam
    assumptions: [iterate]
    series:
      S: >-
        10 - 5.14950t + 0.02090283500t^2 - 0.1740987485t^3 + 0.1794810978t^4 - 0.02420660426t^5
        - 0.01397161503t^6 - 0.00001914226826t^7 - 6.439281423×10^-9 t^8 ...
      E: >-
        3 + 3.45002t - 0.8692511666t^2 + 0.3236851040t^3 - 0.1231058406t^4 + 0.02423552455t^5
        + 0.01397161503t^6 + 0.00001914226826t^7 + 6.439281423×10^-9 t^8 ...
      I: >-
        2 + 1.047494t + 0.7440056700t^2 - 0.2009863661t^3 + 0.05182908005t^4 - 0.009757880322t^5
        + 0.002020717596t^6 + 0.0009979725020t^7 + 1.196391766×10^-6 t^8 + 3.577378569×10^-10 t^9 ...
      R: >-
        1 + 0.435846t + 0.1148687328t^2 + 0.05547326729t^3 - 0.01159948821t^4 - 0.002552838023t^5
        - 1.090550074×10^-6 t^6 ...
      M: >-
        5 - 4.3665t + 0.9390160500t^2 - 0.1686816323t^3 + 0.08531374807t^4 - 0.09766629570t^5
        - 0.02691906061t^6 - 0.00007881179105t^7 - 4.761746066×10^-8 t^8 ...
      E_M: >-
        2 + 1.750t - 3.667285375t^2 - 0.1081185410t^3 - 0.07952868529t^4 + 0.1823356616t^5
        + 0.05280600143t^6 + 0.0001330439770t^7 + 7.531534960×10^-8 t^8 ...
      I_M: >-
        1 + 0.255t + 1.149075750t^2 - 0.3207818229t^3 - 0.1260229600t^4 - 0.006946361196t^5
        + 0.0006198227896t^6 + 5.139350928×10^-7 t^7 ...
  table_2:
    kind: table
    file: ../../data/published/dengue_cpem/table_2.csv
    method: cpem
    assumptions: [step]
    columns:
      M_E: {state: E_M}
      M_I: {state: I_M}
  table_3:
    kind: table
    file: ../../data/published/dengue_cpem/table_3.csv
    note: >-
      The paper says that these values come from its series (4.14)-(4.20), so they are judged
      against those. The faults in the series of E_M and I_M show in the true errors.
    series: eq_4_14_20
  table_4:
    kind: table
    file: ../../data/published/dengue_cpem/table_4.csv
    note: >-
      The paper takes these values, from ode45, as the true solution. None is off by more than
      0.015%, which is within that solver's default tolerance.
    method: reference
  table_5:
    kind: table
    file: ../../data/published/dengue_cpem/table_5.csv
    error: table_2
    against: table_4
  table_6:
    kind: table
    file: ../../data/published/dengue_cpem/table_6.csv
    error: table_3
    against: table_4

statements:
  tam_error_below_18:
    text: The average error of TAM is below 18% for every state.
    source: Section 6
    note: The printed series of E_M, with its slip, is 19% off on average.
    quantities:
      largest_average: {printed: table_6, take: mean}
    holds: largest_average < 18
  cpem_error_below_0_006:
    text: The average error of CPEM is below 0.006% for every state.
    source: Section 6
    quantities:
      largest_average: {printed: table_5, take: mean}
    holds: largest_average < 0.006
  cpem_beats_tam:
    text: On [0, 1], CPEM is more accurate than TAM.
    source: Section 6
    assumptions: [step, iterate]
    quantities:
      cpem_error: {error: cpem, until: 1}
      tam_error: {error: tam, until: 1}
    holds: cpem_error < tam_error
  cpem_is_fourth_order:
    text: The scheme (3.12) is of fourth order.
    source: Section 3
    assumptions: [fourth_order]
    note: As printed it is of first order. With a factor 1/2 in its term h²g′, it is of fourth.
    quantities:
      coarse: {label: error in percent with the step 0.02, error: {name: cpem_3_12, step: 0.02}, until: 1}
      fine: {label: error in percent with the step 0.01, error: {name: cpem_3_12, step: 0.01}, until: 1}
    holds: coarse/fine > 12
  eta_raises_mosquitoes:
    text: Raising η raises the exposed and infected mosquitoes.
    source: Figure 5
    follows_from: eta_infects_humans
    assumptions: [range, time_average]
    quantities:
      E_M: {of: E_M, take: mean}
      E_M_raised: {of: E_M, take: mean, set: {eta: 2*eta}}
      I_M: {of: I_M, take: mean}
      I_M_raised: {of: I_M, take: mean, set: {eta: 2*eta}}
    holds: E_M_raised > E_M and I_M_raised > I_M
  eta_infects_humans:
    text: Mosquitoes pass the virus to humans at the rate η.
    source: Section 2
    figures: [5]
    note: In the model, η only removes mosquitoes, and no mosquito ever infects a human.
    assumptions: [range]
    quantities:
      with_eta: {label: &reached humans reached by the virus, of: E + I + R}
      without_eta: {label: *reached, of: E + I + R, set: {eta: 0}}
    holds: with_eta > 1.000001*without_eta
  zeta_exposes_humans:
    text: Raising ζ lowers S and raises E.
    source: Figure 1
    assumptions: [range, time_average]
    quantities:
      S: {of: S, take: mean}
      S_raised: {of: S, take: mean, set: {zeta: 2*zeta}}
      E: {of: E, take: mean}
      E_raised: {of: E, take: mean, set: {zeta: 2*zeta}}
    holds: S_raised < S and E_raised > E
  sigma_speeds_the_spread:
    text: Raising σ speeds the spread of the disease.
    source: Figure 2
    assumptions: [range, time_average]
    quantities:
      I: {of: I, take: mean}
      I_raised: {of: I, take: mean, set: {sigma: 2*sigma}}
    holds: I_raised > I
  zeta_infects_humans:
    text: Raising the transmission rate ζ raises the infected humans.
    source: Section 7
    assumptions: [range, time_average]
    quantities:
      I: {of: I, take: mean}
      I_raised: {of: I, take: mean, set: {zeta: 2*zeta}}
    holds: I_raised > I
  recovery_lowers_infected:
    text: Raising the recovery rate lowers I and raises R.
    source: Section 7
    assumptions: [range, time_average]
    figures: [4]
    quantities:
      I: {of: I, take: mean}
      I_raised: {of: I, take: mean, set: {varsigma: 2*varsigma}}
      R: {of: R, take: mean}
      R_raised: {of: R, take: mean, set: {varsigma: 2*varsigma}}
    holds: I_raised < I and R_raised > R

figures:
  1:
    caption: Susceptible and exposed humans as transmission among humans varies.
    assumptions: &sweep [range, sweep_values]
    panels:
      - {states: [S], sweep: &zeta {zeta: [0.125, 0.25, 0.375, 0.5]}}
      - {states: [E], sweep: *zeta}
  2:
    caption: Exposed and infected humans as the rate of turning infectious varies.
    assumptions: *sweep
    panels:
      - {states: [E], sweep: &sigma {sigma: [0.25, 0.5, 0.75, 1]}}
      - {states: [I], sweep: *sigma}
  3:
    caption: >-
      Infected and recovered humans as the death rate from dengue varies. The model moves these
      deaths into R, which therefore rises with them.
    assumptions: *sweep
    panels:
      - {states: [I], sweep: &chi {chi: [0.001493, 0.05, 0.1, 0.15]}}
      - {states: [R], sweep: *chi}
  4:
    caption: >-
      Infected and recovered humans as the recovery rate varies. The extracted caption writes ζ for
      this rate.
    assumptions: *sweep
    panels:
      - {states: [I], sweep: &varsigma {varsigma: [0.1, 0.2081, 0.3, 0.4]}}
      - {states: [R], sweep: *varsigma}
  5:
    caption: >-
      Exposed and infected mosquitoes as η varies. The paper's text has both rise with η. The
      equations remove both at this rate, and so they fall.
    assumptions: *sweep
    panels:
      - {states: [E_M], sweep: &eta {eta: [0.125, 0.25, 0.375, 0.5]}}
      - {states: [I_M], sweep: *eta}
  6:
    caption: All seven states by CPEM, corrected and as printed, against the reference solution.
    assumptions: [range, step]
    panels:
      - {states: [S, E, I, R], methods: &cpem [reference, cpem, cpem_3_12], title: Humans}
      - {states: [M, E_M, I_M], methods: *cpem, title: Mosquitoes}

coverage:
  Equation (2.1) and Table 1: The model and its parameters.
  Equations (3.1)-(3.4), (3.6)-(3.9), (3.11) and (3.12): The CPEM method, as printed and corrected. Its order is a statement.
  Equations (4.1)-(4.7) and (4.11): The TAM method, whose series are audited.
  Equation (5.1): The error measure by which Tables 5 and 6 are judged.
