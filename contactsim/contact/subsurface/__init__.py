"""The stresses inside a half-space under the pressure and the traction of a contact."""
