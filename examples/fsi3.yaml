# Turek and Hron's FSI3 benchmark: the flag's tip swings by 34.99 mm at 5.46 Hz.
parameters:
  coarseness: 1 # multiplies the mesh sizes
  atFlag: 0.0035
  atTip: 0.001 # the flow leaves the flag at two sharp corners, which set the amplitude
  inChannel: 0.018
  # The distances from the cylinder, the wedge that the flag sweeps, its tip's path, and the shear layers and near wake.
  fromCylinder: hypot(x - 0.2, y - 0.2) - 0.05
  fromFlag: hypot(max(0.25 - x, x - 0.6, 0), max(abs(y - 0.2) - min(0.1*x - 0.01, 0.05), 0))
  fromTip: hypot(max(0.589 - x, x - 0.603, 0), max(abs(y - 0.2) - 0.0485, 0))
  fromWake: hypot(max(0.2 - x, x - 0.7, 0), max(abs(y - 0.2) - 0.085, 0))
  nearBody: min(atFlag + 0.15*fromFlag, atTip + 0.2*fromTip, 0.004 + 0.15*fromCylinder)
  ramp: "t < 0.1 ? (1 - cos(10*pi*t))/2 : 1" # shorter than the benchmark's 2 s, since only the limit cycle counts
fluid:
  mesh:
    rectangle: { from: [0, 0], to: [2.5, 0.41] }
    holes:
      - { name: cylinder, circle: { center: [0.2, 0.2], radius: 0.05 } }
    size: coarseness*min(nearBody, 0.006 + 0.1*fromWake, inChannel + 0.004*x)
  density: 1000
  viscosity: 1
boundaries:
  - { on: left, velocity: ["12*ramp*y*(0.41 - y)/0.41^2", 0] }
  - { on: right, type: open }
solids:
  - name: flag
    mesh:
      rectangle: { from: [0.2, 0.19], to: [0.6, 0.21] }
      holes:
        - { name: root, circle: { center: [0.2, 0.2], radius: 0.05 } }
      size: 1.4*coarseness*min(atFlag, atTip + 0.15*max(0.595 - x, 0))
    density: 1000
    shearModulus: 2.0e+6
    poissonRatio: 0.4
probes:
  - { name: tip, solid: flag, at: [0.6, 0.2] }
time: { step: 0.001, end: 4 }
forces:
  - { name: body, on: cylinder, solids: flag }
output: { every: 0.05 }
