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
