analysis: {type: drop, mass: 10 kg, height: 5 mm, duration: 60 ms}
wheel: {shape: sphere, radius: 100 mm, material: rigid}
contact: {law: hertz, surface: {material: {E: 150 MPa, nu: 0.5}}}
integrator: {scheme: newmark, dt: 0.4 ms}
output: {pressure_frames: 1}
