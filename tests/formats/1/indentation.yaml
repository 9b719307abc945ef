analysis: {type: indentation, approach: 1 mm}
wheel: {shape: sphere, radius: 100 mm, material: rigid}
contact: {law: halfspace, surface: {material: {E: 150 MPa, nu: 0.5}}, grid: {cells: [11, 11]}}
