"""The work that it took to find the contact forces."""

from contactsim.results.layout.entry import Entry, Group

SUMMARY = Group("/summary/solver", "The iterations over the whole run.")

ITERATIONS = Entry("/solver/iterations", "1", ("time",), "The number of iterations in each step.")

MEAN_ITERATIONS = Entry("/summary/solver/mean_iterations", "1", (), "The mean number of iterations in a step.")
MAX_ITERATIONS = Entry("/summary/solver/max_iterations", "1", (), "The greatest number of iterations in a step.")
