"""The leading axis that a passage's summaries have, so that a sweep can join them."""

SPEED = ("speed",)
