model:
  equations:
    S: -r*S*I
    I: r*S*I - a*I
    R: a*I
  parameters: {r: 0.011, a: 1.22e-7}
  initial: {S: 0.6255, I: 0.3744, R: 0}
  infected: [I]
readings:
  stepped_5:
    reason: r falls by a fifth each time I has grown by 5%.
    parameters: {level: 0.3744*1.05}
    switches:
      - when: I >= level and level < 1/2
        set: {r: 0.8*r, level: 1.05*level}
