model:
  equations:
    S_h: Lambda_h - beta_1*S_h*I_h - beta_2*S_h*I_m - k_1*S_h
    I_h: beta_1*S_h*I_h + beta_2*S_h*I_m - k_1*I_h
    S_m: Lambda_m - mu_1*S_m*I_h - k_2*S_m
    I_m: mu_1*S_m*I_h - k_2*I_m
  parameters: {Lambda_h: 1.2, Lambda_m: 0.3, beta_1: 0.125e-4, beta_2: 0.4e-4, k_1: 0.004, k_2: 0.0014, mu_1: 0.475e-5}
  initial: {S_h: 800, I_h: 200, S_m: 600, I_m: 300}
  infected: [I_h, I_m]
