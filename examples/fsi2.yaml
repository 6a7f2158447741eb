# Turek and Hron's FSI2 benchmark: a heavy flag's tip swings by 81.6 mm at 1.93 Hz.
parameters:
  coarseness: 1 # multiplies the mesh sizes
  # The distances from the cylinder, and from the wedge that the flag sweeps.
  fromCylinder: hypot(x - 0.2, y - 0.2) - 0.05
  fromFlag: hypot(max(0.25 - x, x - 0.6, 0), max(abs(y - 0.2) - min(0.22*x - 0.04, 0.095), 0))
  ramp: "t < 0.5 ? (1 - cos(2*pi*t))/2 : 1" # shorter than the benchmark's 2 s, since only the limit cycle counts
fluid:
  mesh:
    rectangle: { from: [0, 0], to: [2.5, 0.41] }
    holes:
      - { name: cylinder, circle: { center: [0.2, 0.2], radius: 0.05 } }
    size: coarseness*min(0.005 + 0.15*fromFlag, 0.006 + 0.15*fromCylinder, 0.018 + 0.008*x)
  density: 1000
  viscosity: 1
boundaries:
  - { on: left, velocity: ["6*ramp*y*(0.41 - y)/0.41^2", 0] }
  - { on: right, type: open }
solids:
  - name: flag
    mesh:
      rectangle: { from: [0.2, 0.19], to: [0.6, 0.21] }
      holes:
        - { name: root, circle: { center: [0.2, 0.2], radius: 0.05 } }
      size: 0.0065*coarseness
    density: 10000
    shearModulus: 5.0e+5
    poissonRatio: 0.4
probes:
  - { name: tip, solid: flag, at: [0.6, 0.2] }
time: { step: 0.002, end: 10 }
forces:
  - { name: body, on: cylinder, solids: flag }
output: { every: 0.05 }
