# A soft cylinder in a slow shear flow settles to an ellipse with (L - l)/(L + l) = Ca/sqrt(1 + Ca^2).
parameters:
  Ca: 0.3 # the capillary number: viscosity times shear rate, over the shear modulus
  coarseness: 1 # multiplies the mesh sizes
  fine: 0.15*coarseness
fluid:
  mesh:
    rectangle: { from: [-20, -20], to: [20, 20] }
    size: fine + 0.25*max(hypot(x, y) - 1.4, 0)
  density: 1.0e-4
  viscosity: 1
  initialVelocity: [y, 0]
boundaries:
  - { on: [left, right, top, bottom], velocity: [y, 0] }
solids:
  - name: cylinder
    mesh:
      circle: { center: [0, 0], radius: 1 }
      size: fine
    density: 1.0e-4
    shearModulus: 1/Ca
time: { step: 0.02, end: 3 }
