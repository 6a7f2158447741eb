# A soft disc in an endless channel: it rolls through one period again and again, and drifts away from the wall.
parameters:
  coarseness: 1 # multiplies the mesh sizes
fluid:
  mesh:
    rectangle: { from: [0, 0], to: [3, 1] }
    size: 0.05*coarseness
  density: 1
  viscosity: 1
  force: [12, 0] # in place of a gradient of pressure; the mean speed is 1
  initialVelocity: [6*y*(1 - y), 0]
boundaries:
  - { on: [left, right], type: periodic }
solids:
  - name: disc
    mesh:
      circle: { center: [1.5, 0.3], radius: 0.15 }
      size: 0.05*coarseness
    density: 1
    shearModulus: 15
fluxes:
  - { name: channel, on: right }
time: { step: 0.01, end: 8 }
