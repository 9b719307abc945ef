"""A slab as a plate, thin or with shear deformation, in B-splines on skew coordinates."""
