# Womersley's channel: a pulsing pressure drives the flow. Once it settles, the centre has 0.204 cos t + 1.129 sin t.
parameters:
  coarseness: 1 # multiplies the mesh size
fluid:
  mesh:
    rectangle: { from: [0, -1], to: [2, 1] }
    size: 0.1*coarseness
  density: 1
  viscosity: 1/9
boundaries:
  - { on: left, pressure: 2*cos(t) }
  - { on: right, pressure: 0 }
probes:
  - { name: centre, at: [1, 0] }
fluxes:
  - { name: outlet, on: right }
time: { step: 0.04, end: 36 }
