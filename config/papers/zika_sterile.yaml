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
  parameters: {Lambda_h: 50, Lambda_zv: 100, tau_1: 0.00004, tau_2: 0.0003, mu: 0.0556, alpha: 0.4, eta_1: 0.0009, eta_2: 0.07, eta_3: 0.07, eta_4: 0.05, delta: 0.3333, nu: 0.1111, chi_1: 0.31, chi_2: 0.62, omega_1: 0.1429, omega_2: 0.1667, omega_3: 0.118, kappa: 0.5, psi: 0.85, Z_SIT: 300}
  initial: {S_h: 500, E_hz: 110, I_hzS: 20, I_hzA: 40, I_hzT: 15, R_h: 10, S_zv: 1000, E_zv: 95, I_zv: 70}
  infected: [E_hz, I_hzS, I_hzA, I_hzT, E_zv, I_zv]
