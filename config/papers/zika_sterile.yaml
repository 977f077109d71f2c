title: Numerical simulations and solutions of a mathematical model for Zika virus disease
citation:
  authors: Duru, Mbah and Uzoma
  year: 2025
  journal: The extracted text names no journal or DOI
summary: >-
  A Zika model with six human and three mosquito states has two controls: treatment and the release
  of sterile male mosquitoes. The paper derives its reproduction number, solves it by a differential
  transform (DTM) and by RK4, and compares the controls.

model:
  equations:
    S_h: Lambda_h - alpha*eta_1*I_zv*S_h - tau_1*S_h
    E_hz: alpha*eta_1*I_zv*S_h - ((chi_1 + chi_2)*delta + tau_1)*E_hz
    I_hzS: chi_1*delta*E_hz - (tau_1 + tau_2 + psi + omega_1)*I_hzS
    I_hzA: chi_2*delta*E_hz - (tau_1 + tau_2 + omega_3)*I_hzA
    I_hzT: psi*I_hzS - (tau_1 + tau_2 + omega_2)*I_hzT
    R_h: omega_1*I_hzS + omega_3*I_hzA + omega_2*I_hzT - tau_1*R_h
    S_zv: Lambda_zv - alpha*(eta_2*I_hzS + eta_3*I_hzA + eta_4*I_hzT)*S_zv - (kappa*Z_SIT + mu)*S_zv
    E_zv: alpha*(eta_2*I_hzS + eta_3*I_hzA + eta_4*I_hzT)*S_zv - (nu + mu)*E_zv
    I_zv: nu*E_zv - mu*I_zv
  parameters:
    Lambda_h: 50
    Lambda_zv: 100
    tau_1: 0.00004
    tau_2: 0.0003
    mu: 0.0556
    alpha: 0.4
    eta_1: 0.0009
    eta_2: 0.07
    eta_3: 0.07
    eta_4: 0.05
    delta: 0.3333
    nu: 0.1111
    chi_1: 0.31
    chi_2: 0.62
    omega_1: 0.1429
    omega_2: 0.1667
    omega_3: 0.118
    kappa: 0.5
    psi: 0.85
    Z_SIT: 300
  initial: {S_h: 500, E_hz: 110, I_hzS: 20, I_hzA: 40, I_hzT: 15, R_h: 10, S_zv: 1000, E_zv: 95, I_zv: 70}
  infected: [E_hz, I_hzS, I_hzA, I_hzT, E_zv, I_zv]
  labels:
    S_h: susceptible humans
    E_hz: exposed humans
    I_hzS: symptomatic humans
    I_hzA: asymptomatic humans
    I_hzT: treated humans
    R_h: recovered humans
    S_zv: susceptible mosquitoes
    E_zv: exposed mosquitoes
    I_zv: infectious mosquitoes
    Lambda_h: human recruitment
    Lambda_zv: mosquito recruitment
    tau_1: human death rate
    tau_2: death rate from Zika
    mu: mosquito death rate
    alpha: biting rate
    eta_1: transmission from mosquitoes
    eta_2: transmission from symptomatic humans
    eta_3: transmission from asymptomatic humans
    eta_4: transmission from treated humans
    delta: rate at which exposed humans turn infectious
    nu: rate at which exposed mosquitoes turn infectious
    chi_1: symptomatic share
    chi_2: asymptomatic share
    omega_1: recovery of symptomatic humans
    omega_2: recovery of treated humans
    omega_3: recovery of asymptomatic humans
    kappa: mating rate of sterile males
    psi: treatment rate
    Z_SIT: sterile males
horizon: 100

readings:
  section_2_4:
    label: section 2.4
    reason: >-
      The paper states its system several times, and the versions differ. The model is that of
      section 2.4, which the printed numbers follow, with the bracket of E_hz mended and with τ2 for
      τ3, which has no value. Table 4's δ2 is taken as δ.
  system_1:
    label: system (1)
    reason: >-
      System (1) drains E_hz at δ instead of (χ1 + χ2)δ, and swaps η3 with η4. It also lacks the
      equation of I_hzA and writes I_hz for E_hz; both are supplied from section 2.4.
    equations:
      E_hz: alpha*eta_1*I_zv*S_h - (delta + tau_1)*E_hz
      S_zv: Lambda_zv - alpha*(eta_2*I_hzS + eta_3*I_hzT + eta_4*I_hzA)*S_zv - (kappa*Z_SIT + mu)*S_zv
      E_zv: alpha*(eta_2*I_hzS + eta_3*I_hzT + eta_4*I_hzA)*S_zv - (nu + mu)*E_zv

scenarios:
  no_control: {label: no control, set: {Z_SIT: 0, psi: 0}, assumptions: [controls]}
  sterile_males: {label: sterile males, set: {psi: 0}, assumptions: [controls]}
  treatment: {label: treatment, set: {Z_SIT: 0}, assumptions: [controls]}
  both: {label: both controls}

assumptions:
  controls:
    text: A control that is not in use has its parameter at zero, the number of sterile males or ψ.
    reason: The paper does not say how it turns a control off.
  range:
    text: Time runs to 100.
    reason: No horizon is printed. Without sterile males the model has settled by then.
    horizon: true
  time_average:
    text: Two runs are compared by their averages over time.
    reason: The paper compares whole curves and names no time.
    alternatives:
      - {label: the runs are compared at their end, take: final}
  series_range:
    text: Figures 2 to 10 show 0 ≤ t ≤ 5, and beside it the start.
    reason: Their axes are not described. Over the longer range the series of the mosquitoes cannot be seen.
  step:
    text: The Runge-Kutta step is 0.005.
    reason: No step is printed. This one resolves the fast decay of S_zv, at a rate above 150.
  shares:
    text: The asymptomatic share χ2 takes four values, and χ1 + χ2 stays at its printed 0.93.
    reason: The swept values are not printed, nor whether the symptomatic share χ1 gives way.
    alternatives:
      - {label: the symptomatic share χ1 stays at its printed 0.31, set: {chi_1: 0.31}}
  agreement:
    text: The series is comparable to the solution while every state is within 10%.
    reason: The paper judges by eye, and names no tolerance.

methods:
  dtm: {name: dtm, order: 3, label: "DTM, degree 3"}
  dtm_printed: {name: dtm_repeated_source, order: 3, label: "DTM, degree 3, with the sources repeated"}
  rk4: {name: rk4, step: 0.005, label: "RK4, h = 0.005"}

printed:
  eq_1:
    kind: equations
    label: System (1)
    note: The extracted text has no equation for I_hzA. Its undefined I_hz is read as E_hz.
    equations:
      S_h: Lambda_h - alpha*eta_1*I_zv*S_h - tau_1*S_h
      E_hz: alpha*eta_1*I_zv*S_h - (delta + tau_1)*E_hz
      I_hzS: chi_1*delta*E_hz - (tau_1 + tau_2 + psi + omega_1)*I_hzS
      I_hzT: psi*I_hzS - (tau_1 + tau_2 + omega_2)*I_hzT
      R_h: omega_1*I_hzS + omega_2*I_hzT + omega_3*I_hzA - tau_1*R_h
      S_zv: Lambda_zv - alpha*(eta_2*I_hzS + eta_3*I_hzT + eta_4*I_hzA)*S_zv - (kappa*Z_SIT + mu)*S_zv
      E_zv: alpha*(eta_2*I_hzS + eta_3*I_hzT + eta_4*I_hzA)*S_zv - (nu + mu)*E_zv
      I_zv: nu*E_zv - mu*I_zv
  disease_free:
    kind: equilibrium
    label: The Zika-free point of section 2.5
    note: It is printed with eight coordinates for nine states. The missing one is taken as zero.
    point: {S_h: Lambda_h/tau_1, S_zv: Lambda_zv/mu}
  F:
    kind: matrix
    label: The matrix F
    of: F
    follows_from: disease_free
    where: &abbreviations
      C_1: alpha*eta_1*Lambda_h/tau_1
      C_2: alpha*eta_2*Lambda_zv/mu
      C_3: alpha*eta_3*Lambda_zv/mu
      C_4: alpha*eta_4*Lambda_zv/mu
      D_1: (chi_1 + chi_2)*delta + tau_1
      D_2: tau_1 + tau_2 + psi + omega_1
      D_3: tau_1 + tau_2 + omega_3
      D_4: tau_1 + tau_2 + omega_2
      D_5: nu + mu
    rows:
      - [0, 0, 0, 0, 0, C_1]
      - [0, 0, 0, 0, 0, 0]
      - [0, 0, 0, 0, 0, 0]
      - [0, 0, 0, 0, 0, 0]
      - [0, C_2, C_3, C_4, 0, 0]
      - [0, 0, 0, 0, 0, 0]
  V:
    kind: matrix
    label: The matrix V
    of: V
    where: *abbreviations
    rows:
      - [D_1, 0, 0, 0, 0, 0]
      - [-chi_1*delta, D_2, 0, 0, 0, 0]
      - [-chi_2*delta, 0, D_3, 0, 0, 0]
      - [0, -psi, 0, D_4, 0, 0]
      - [0, 0, 0, 0, D_5, 0]
      - [0, 0, 0, 0, -nu, mu]
  V_inverse:
    kind: matrix
    label: The inverse of V
    of: V_inverse
    where: *abbreviations
    rows:
      - [1/D_1, 0, 0, 0, 0, 0]
      - [chi_1*delta/(D_1*D_2), 1/D_2, 0, 0, 0, 0]
      - [chi_2*delta/(D_1*D_3), 0, 1/D_3, 0, 0, 0]
      - [psi*chi_1*delta/(D_1*D_2*D_4), psi/(D_2*D_4), 0, 1/D_4, 0, 0]
      - [0, 0, 0, 0, 1/D_5, 0]
      - [0, 0, 0, 0, nu/(D_5*mu), 1/mu]
  next_generation:
    kind: matrix
    label: The next-generation matrix
    of: next_generation
    follows_from: disease_free
    where: *abbreviations
    rows:
      - [0, 0, 0, 0, C_1*nu/(D_5*mu), C_1/mu]
      - [0, 0, 0, 0, 0, 0]
      - [0, 0, 0, 0, 0, 0]
      - [0, 0, 0, 0, 0, 0]
      - - C_2*chi_1*delta/(D_2*D_1) + C_3*chi_2*delta/(D_1*D_3) + C_4*psi*chi_1*delta/(D_2*D_1*D_4)
        - C_2/D_2 + C_4*psi/(D_2*D_4)
        - C_3/D_3
        - C_4/D_4
        - 0
        - 0
      - [0, 0, 0, 0, 0, 0]
  R0:
    kind: r0
    label: The reproduction number
    follows_from: disease_free
    where: *abbreviations
    formula: >-
      sqrt(C_1*nu*delta*(C_2*chi_1*D_3*D_4 + C_3*chi_2*D_2*D_4 + C_4*chi_1*psi*D_3)
      / (D_1*D_2*D_3*D_4*D_5*mu))
  recurrence:
    kind: recurrence
    label: The recurrence of section 3
    note: >-
      Each Σ stands for a sum over m, which holds only the states that it is set equal to. Its
      I_hz is read as E_hz, its A as Λ, and its bare S_h as S_h(k). The series (7) repeat the
      sources as it does, but show none of its other faults.
    sums: {Σ_hv: S_h*I_zv, Σ_S: I_hzS, Σ_A: I_hzA, Σ_T: I_hzT}
    equations:
      S_h: Lambda_h - alpha*eta_1*Σ_hv - tau_1*S_h
      I_hzS: chi_1*delta*E_hz - (tau_1 + tau_2 + psi + omega_1)*I_hzS
      I_hzA: chi_2*delta*E_hz - (tau_1 + tau_2 + omega_3)*I_hzA
      I_hzT: psi*I_hzS - (tau_1 + tau_2 + omega_2)*I_hzT
      R_h: omega_1*I_hzS + omega_2*I_hzT + omega_3*I_hzA - tau_1*R_h
      S_zv: Lambda_zv - (alpha*(eta_2*Σ_S + eta_3*Σ_A + eta_4*Σ_T) - (kappa*Z_SIT + mu))*S_zv
      E_zv: alpha*(eta_2*Σ_S + eta_3*Σ_A + eta_4*Σ_T)*S_zv - (nu + mu)*E_zv
      I_zv: nu*E_zv - mu*I_zv
  recurrence_E_hz:
    kind: recurrence
    label: The recurrence for E_hz in section 3
    note: Its rate δ + τ1 is that of system (1), so it is judged against that system.
    reading: system_1
    sums: {Σ_hv: S_h*I_zv}
    equations:
      E_hz: alpha*eta_1*Σ_hv + (delta + tau_1)*E_hz
  eq_7:
    kind: series
    label: Equation (7)
    method: dtm
    series:
      S_h: 500 + 37.38t + 23.9286t^2 + 13.1997t^3
      E_hz: 110 - 21.5001t + 4.4033t^2 + 2.9783t^3
      I_hzS: 20 - 8.4993t + 3.1102t^2 - 0.8781t^3
      I_hzA: 40 + 17.9975t - 3.2864t^2 + 0.4329t^3
      I_hzT: 15 + 14.4964t - 4.8230t^2 + 1.1498t^3
      R_h: 10 + 11.2956t + 1.7479t^2 - 0.2491t^3
      S_zv: 500 - 75,890.02t + 5,766,795.18t^2 - 292,131,843.4t^3
      E_zv: 95 + 974.1635t - 75,073.3563t^2 + 3,796,178.593t^3
      I_zv: 70 + 6.6625t + 53.9296t^2 - 2,781.2161t^3

statements:
  sterile_males_help:
    text: Sterile males reduce the exposed and infectious humans as time goes on.
    source: Section 4.1
    assumptions: [range]
    figures: [11, 12, 13]
    note: They delay the outbreak among humans more than they prevent it.
    quantities:
      exposed: {of: E_hz, scenario: no_control}
      exposed_sterile: {of: E_hz, scenario: sterile_males}
      infectious:
        <<: &infectious {of: I_hzS + I_hzA + I_hzT, label: final value of infectious humans}
        scenario: no_control
      infectious_sterile: {<<: *infectious, scenario: sterile_males}
    holds: exposed_sterile < exposed and infectious_sterile < infectious
  sterile_males_lower_mosquitoes:
    text: Sterile males lower the number of infectious mosquitoes.
    source: Section 4.1
    assumptions: [range]
    figures: [14]
    quantities:
      without: {of: I_zv, scenario: no_control}
      sterile: {of: I_zv, scenario: sterile_males}
    holds: sterile < without
  both_beat_either:
    text: Both controls together leave fewer infectious humans than either alone.
    source: Section 4.3
    assumptions: [range]
    figures: [19, 20, 21]
    follows_from: sterile_males_help
    quantities:
      both: {<<: *infectious, scenario: both}
      sterile: {<<: *infectious, scenario: sterile_males}
      treated: {<<: *infectious, scenario: treatment}
    holds: both < min(sterile, treated)
  both_lower_mosquitoes:
    text: Both controls together leave fewer infectious mosquitoes than either alone.
    source: Section 4.3
    assumptions: [range]
    figures: [22]
    quantities:
      both: {of: I_zv, scenario: both}
      sterile: {of: I_zv, scenario: sterile_males}
      treated: {of: I_zv, scenario: treatment}
    holds: both < min(sterile, treated)
  treatment_lowers_symptomatic:
    text: Treatment lowers the symptomatic humans by a larger share than the infectious mosquitoes.
    source: Section 4.2
    assumptions: [range, time_average]
    figures: [16, 18]
    quantities:
      symptomatic: {of: I_hzS, take: mean, scenario: no_control}
      symptomatic_treated: {of: I_hzS, take: mean, scenario: treatment}
      mosquitoes: {of: I_zv, take: mean, scenario: no_control}
      mosquitoes_treated: {of: I_zv, take: mean, scenario: treatment}
    holds: symptomatic_treated/symptomatic < min(1, mosquitoes_treated/mosquitoes)
  asymptomatic_cases_spread:
    text: A larger asymptomatic share raises the exposed humans and mosquitoes.
    source: Section 4.4
    assumptions: [range, time_average, shares]
    figures: [23, 24]
    quantities:
      humans_low: {of: E_hz, take: mean, set: &low {chi_2: 0.2, chi_1: 0.73}}
      humans_high: {of: E_hz, take: mean, set: &high {chi_2: 0.8, chi_1: 0.13}}
      mosquitoes_low: {of: E_zv, take: mean, set: *low}
      mosquitoes_high: {of: E_zv, take: mean, set: *high}
    holds: humans_high > humans_low and mosquitoes_high > mosquitoes_low
  asymptomatic_cases_infect:
    text: A larger asymptomatic share raises the infectious humans and mosquitoes.
    source: Section 4.4
    assumptions: [range, time_average, shares]
    figures: [23, 24]
    quantities:
      humans_low:
        <<: &average {of: I_hzS + I_hzA + I_hzT, take: mean, label: average of infectious humans}
        set: *low
      humans_high: {<<: *average, set: *high}
      mosquitoes_low: {of: I_zv, take: mean, set: *low}
      mosquitoes_high: {of: I_zv, take: mean, set: *high}
    holds: humans_high > humans_low and mosquitoes_high > mosquitoes_low
  series_is_comparable:
    text: The DTM series is comparable to the solution within some interval of time.
    source: Section 3
    assumptions: [agreement]
    for_some_time: true
    note: That is the series as it should be. The printed one starts S_zv from another value.
    figures: [8, 9, 10]
    quantities:
      error_percent: {error: dtm}
    holds: error_percent < 10
  infection_dies_out:
    text: The infectious classes tend to zero.
    source: Section 2.4
    note: R0 is far above 1 even with both controls, so the infection persists.
    quantities:
      R0: {analysis: R0}
    holds: R0 < 1
  lipschitz_constants_below_one:
    text: Every Lipschitz constant, w7 among them, lies between 0 and 1.
    source: Section 2.4
    follows_from: infection_dies_out
    note: The solution exists and is unique all the same, since that needs no constant below 1.
    quantities:
      w_7:
        label: the constant w7, of the susceptible mosquitoes
        of: alpha*(eta_2*I_hzS + eta_3*I_hzA + eta_4*I_hzT) + kappa*Z_SIT + mu
        take: max
    holds: w_7 < 1
  solutions_stay_positive:
    text: Every state stays positive.
    source: Lemma 1
    assumptions: [range]
    quantities:
      smallest:
        label: the smallest value of any state
        of: min(S_h, E_hz, I_hzS, I_hzA, I_hzT, R_h, S_zv, E_zv, I_zv)
        take: min
    holds: smallest > 0
  populations_stay_bounded:
    text: Humans stay below Λh/τ1 and mosquitoes below Λzv/μ.
    source: Lemma 2
    assumptions: [range]
    quantities:
      human_share:
        label: the most humans, as a share of their bound
        of: (S_h + E_hz + I_hzS + I_hzA + I_hzT + R_h)*tau_1/Lambda_h
        take: max
      mosquito_share:
        label: the most mosquitoes, as a share of their bound
        of: (S_zv + E_zv + I_zv)*mu/Lambda_zv
        take: max
    holds: human_share <= 1 and mosquito_share <= 1
  r0_under_control:
    text: The printed formula gives R0 under the controls.
    source: Section 2.5
    follows_from: disease_free
    note: It leaves out the sterile males, and so gives 1,397 where R0 is 26.9.
    quantities:
      printed:
        label: the printed formula
        of: >-
          sqrt(alpha^2*eta_1*Lambda_h*Lambda_zv*nu*delta/(tau_1*mu^2*(nu + mu))
          * (eta_3*chi_2/(tau_1 + tau_2 + omega_3)
             + chi_1*(eta_2 + eta_4*psi/(tau_1 + tau_2 + omega_2))/(tau_1 + tau_2 + psi + omega_1))
          / ((chi_1 + chi_2)*delta + tau_1))
        at: disease_free
      R0: {analysis: R0}
    holds: abs(printed/R0 - 1) < 0.01
  mosquitoes_reach_their_bound:
    text: The number of mosquitoes tends to Λzv/μ.
    source: The proof of Lemma 2
    follows_from: disease_free
    quantities:
      mosquitoes: {label: mosquitoes at t = 1000, of: S_zv + E_zv + I_zv, until: 1000}
      limit: {label: the stated limit, of: Lambda_zv/mu, until: 1000}
    holds: mosquitoes > 0.9*limit

remarks:
  humans_are_comparable_longer:
    text: For the six human states alone, the DTM series stays within 10% of the solution for longer.
    for_some_time: true
    quantities:
      error_percent: {error: dtm, columns: [S_h, E_hz, I_hzS, I_hzA, I_hzT, R_h]}
    holds: error_percent < 10
  sterile_males_delay_infections:
    text: >-
      Sterile males mostly delay infections. By t = 400, over nine in ten of those without control
      have still happened.
    quantities:
      without:
        <<: &infections
          label: the average rate of infection up to t = 400
          of: alpha*eta_1*I_zv*S_h
          take: mean
          until: 400
        scenario: no_control
      sterile: {<<: *infections, scenario: sterile_males}
    holds: 0.9*without < sterile < without

key_figure: 11
figures:
  1:
    kind: flow
    caption: The flows between the nine states, drawn from the equations.
  2:
    caption: Susceptible humans by RK4, by DTM and by the printed series, against the reference.
    assumptions: [series_range, step]
    panels:
      - {states: [S_h], methods: &methods [reference, rk4, dtm], printed: [eq_7], until: 5}
      - {states: [S_h], methods: *methods, printed: [eq_7], until: 1.5, title: The start}
  3:
    caption: Exposed humans by RK4, by DTM and by the printed series, against the reference.
    assumptions: [series_range, step]
    panels:
      - {states: [E_hz], methods: *methods, printed: [eq_7], until: 5}
      - {states: [E_hz], methods: *methods, printed: [eq_7], until: 1.5, title: The start}
  4:
    caption: Symptomatic humans by RK4, by DTM and by the printed series, against the reference.
    assumptions: [series_range, step]
    panels:
      - {states: [I_hzS], methods: *methods, printed: [eq_7], until: 5}
      - {states: [I_hzS], methods: *methods, printed: [eq_7], until: 1.5, title: The start}
  5:
    caption: Asymptomatic humans by RK4, by DTM and by the printed series, against the reference.
    assumptions: [series_range, step]
    panels:
      - {states: [I_hzA], methods: *methods, printed: [eq_7], until: 5}
      - {states: [I_hzA], methods: *methods, printed: [eq_7], until: 1.5, title: The start}
  6:
    caption: Treated humans by RK4, by DTM and by the printed series, against the reference.
    assumptions: [series_range, step]
    panels:
      - {states: [I_hzT], methods: *methods, printed: [eq_7], until: 5}
      - {states: [I_hzT], methods: *methods, printed: [eq_7], until: 1.5, title: The start}
  7:
    caption: Recovered humans by RK4, by DTM and by the printed series, against the reference.
    assumptions: [series_range, step]
    panels:
      - {states: [R_h], methods: *methods, printed: [eq_7], until: 5}
      - {states: [R_h], methods: *methods, printed: [eq_7], until: 1.5, title: The start}
  8:
    caption: Susceptible mosquitoes by RK4, by DTM and as printed, against the reference. Time is logarithmic in (a).
    assumptions: [series_range, step]
    panels:
      - {states: [S_zv], methods: *methods, printed: [eq_7], until: 5, log_time: true}
      - {states: [S_zv], methods: *methods, printed: [eq_7], until: 0.03, title: The start}
  9:
    caption: Exposed mosquitoes by RK4, by DTM and as printed, against the reference. Time is logarithmic in (a).
    assumptions: [series_range, step]
    panels:
      - {states: [E_zv], methods: *methods, printed: [eq_7], until: 5, log_time: true}
      - {states: [E_zv], methods: *methods, printed: [eq_7], until: 0.03, title: The start}
  10:
    caption: Infectious mosquitoes by RK4, by DTM and as printed, against the reference. Time is logarithmic in (a).
    assumptions: [series_range, step]
    panels:
      - {states: [I_zv], methods: *methods, printed: [eq_7], until: 5, log_time: true}
      - {states: [I_zv], methods: *methods, printed: [eq_7], until: 0.03, title: The start}
  11:
    caption: Exposed humans with and without sterile males.
    assumptions: [range]
    panels: [{states: [E_hz], scenarios: [no_control, sterile_males]}]
  12:
    caption: Symptomatic humans with and without sterile males.
    assumptions: [range]
    panels: [{states: [I_hzS], scenarios: [no_control, sterile_males]}]
  13:
    caption: Asymptomatic humans with and without sterile males.
    assumptions: [range]
    panels: [{states: [I_hzA], scenarios: [no_control, sterile_males]}]
  14:
    caption: Infectious mosquitoes with and without sterile males.
    assumptions: [range]
    panels: [{states: [I_zv], scenarios: [no_control, sterile_males]}]
  15:
    caption: Exposed humans with and without treatment. The two curves all but coincide.
    assumptions: [range]
    panels: [{states: [E_hz], scenarios: [no_control, treatment]}]
  16:
    caption: Symptomatic humans with and without treatment.
    assumptions: [range]
    panels: [{states: [I_hzS], scenarios: [no_control, treatment]}]
  17:
    caption: Asymptomatic humans with and without treatment. The two curves all but coincide.
    assumptions: [range]
    panels: [{states: [I_hzA], scenarios: [no_control, treatment]}]
  18:
    caption: Infectious mosquitoes with and without treatment. The two curves all but coincide.
    assumptions: [range]
    panels: [{states: [I_zv], scenarios: [no_control, treatment]}]
  19:
    caption: Exposed humans under both controls, either and none. Treatment alone lies on no control.
    assumptions: [range]
    panels: [{states: [E_hz], scenarios: [no_control, sterile_males, treatment, both]}]
  20:
    caption: Symptomatic humans under both controls, either and none.
    assumptions: [range]
    panels: [{states: [I_hzS], scenarios: [no_control, sterile_males, treatment, both]}]
  21:
    caption: Asymptomatic humans under both controls, either and none. Treatment alone lies on no control.
    assumptions: [range]
    panels: [{states: [I_hzA], scenarios: [no_control, sterile_males, treatment, both]}]
  22:
    caption: Infectious mosquitoes under both controls, either and none. Treatment alone lies on no control.
    assumptions: [range]
    panels: [{states: [I_zv], scenarios: [no_control, sterile_males, treatment, both]}]
  23:
    caption: >-
      Exposed and symptomatic humans as the asymptomatic share varies. The paper's text has
      infectious humans rise with this share, but in (b) the symptomatic ones fall. That rests on
      our holding χ1 + χ2 fixed, so that their own share χ1 shrinks.
    assumptions: [range, shares]
    set: {chi_1: 0.93 - chi_2}
    panels:
      - {states: [E_hz], sweep: &shares {chi_2: [0.2, 0.4, 0.62, 0.8]}}
      - {states: [I_hzS], sweep: *shares}
  24:
    caption: Exposed and infectious mosquitoes as the asymptomatic share varies.
    assumptions: [range, shares]
    set: {chi_1: 0.93 - chi_2}
    panels:
      - {states: [E_zv], sweep: *shares}
      - {states: [I_zv], sweep: *shares}

coverage:
  Tables 3 and 4: The states and parameters of the model.
  Equations (2) and (3): The bounds on the populations, in the analysis.
  Equations (4)-(6): The DTM method, whose recurrence and series are audited.
out_of_scope:
  Tables 1 and 2: Lists of countries. They are background, not results.
  Theorem 1 and Lemma 4.3: General theory. The constants that the paper derives from it are a statement.
