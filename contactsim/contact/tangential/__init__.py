"""The tractions that friction adds to a contact, under creepage or a shift."""
