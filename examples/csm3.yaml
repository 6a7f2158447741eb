# Turek and Hron's CSM3 benchmark: the flag swings under its weight, in a fluid too thin to matter.
# Its tip moves by -63.6 ± 65.2 mm at 1.0995 Hz. With --set fluid.viscosity=1.5 it comes to rest as CSM1, at -66.1 mm.
parameters:
  coarseness: 1 # multiplies the mesh sizes
  # The distance from the wedge that the flag sweeps.
  fromFlag: hypot(max(0.25 - x, x - 0.6, 0), max(y - 0.21, 0.19 - 0.4*(x - 0.25) - y, 0))
fluid:
  mesh:
    rectangle: { from: [0.1, -0.05], to: [0.75, 0.35] }
    holes:
      - { name: cylinder, circle: { center: [0.2, 0.2], radius: 0.05 } }
    size: coarseness*min(0.007 + 0.25*fromFlag, 0.04)
  density: 0.01
  viscosity: 1.0e-4
boundaries:
  - { on: right, type: open }
solids:
  - name: flag
    mesh:
      rectangle: { from: [0.2, 0.19], to: [0.6, 0.21] }
      holes:
        - { name: root, circle: { center: [0.2, 0.2], radius: 0.05 } }
      size: 0.007*coarseness
    density: 1000
    shearModulus: 5.0e+5
    poissonRatio: 0.4
gravity: [0, -2]
probes:
  - { name: tip, solid: flag, at: [0.6, 0.2] }
time: { step: 0.005, end: 3 }
