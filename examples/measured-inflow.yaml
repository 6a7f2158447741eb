# A pulse, read from a table and repeated, bends a soft flap in a channel. The units are cm, g and s.
parameters:
  coarseness: 1
  speed: { file: measured-inflow.csv, repeat: true }
  ramp: min(1, t/0.05)
fluid:
  mesh: { rectangle: { from: [0, 0], to: [4, 1] }, size: coarseness*(0.04 + 0.04*abs(x - 1.2)) }
  density: 1
  viscosity: 0.3
boundaries:
  - { on: left, velocity: [6*ramp*speed*y*(1 - y), 0] }
  - { on: right, type: open }
solids:
  - name: flap
    mesh: { rectangle: { from: [1, 0], to: [1.12, 0.5] }, size: coarseness*0.04 }
    density: 1.1
    shearModulus: 1.0e+5
time: { step: 0.002, end: 1.6 }
probes:
  - { name: inlet, at: [0, 0.5] }
  - { name: tip, solid: flap, at: [1.06, 0.5] }
