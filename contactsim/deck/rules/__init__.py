"""The rules that tie a deck's sections to each other."""
