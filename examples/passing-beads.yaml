# In SI units: three soft beads ride down a channel of water, 0.1 mm wide, and leave it one by one.
parameters:
  coarseness: 1 # multiplies the mesh sizes
  um: 1e-6
  radius: 15*um
  cell: 5*um*coarseness
fluid:
  mesh:
    rectangle: { from: [0, 0], to: [300*um, 100*um] }
    size: cell
  density: 1000
  viscosity: 1e-3
boundaries:
  - { on: left, pressure: 0.4 }
  - { on: right, pressure: 0 }
solids:
  - { name: first, mesh: { circle: { center: [220*um, 50*um], radius: radius }, size: cell }, density: 1050, shearModulus: 1000 }
  - { name: second, mesh: { circle: { center: [140*um, 68*um], radius: radius }, size: cell }, density: 1050, shearModulus: 0.2 }
  - { name: third, mesh: { circle: { center: [60*um, 35*um], radius: radius }, size: cell }, density: 1050, shearModulus: 1000 }
time: { step: 0.001, end: 0.25 }
