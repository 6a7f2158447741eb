# The driven square of cavity.py, with 42,213 unknowns. The benchmark makes the mesh from square.geo.
fluid:
  mesh: ../../build/bench-states/square.msh
  density: 1
  viscosity: 0.01
boundaries:
  - { on: top, velocity: [1, 0] }
time: { step: 0.002, end: 0.8 }
probes:
  - { name: probe, at: [0.5, 0.95] }
