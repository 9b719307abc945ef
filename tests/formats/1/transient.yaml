structure: {type: matrices, mass: [[100]], stiffness: [[0]], supports: [{dofs: {1: 1}, stiffness: 1 MN/m, damping: 1 kN*s/m, unilateral: true}]}
analysis: {type: transient, duration: 0.05 s, initial: {displacement: [0.002]}, loads: [{dof: 1, amplitude: -1 kN}]}
integrator: {dt: 0.5 ms}
