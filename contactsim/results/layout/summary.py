"""The group of single figures. Its datasets are defined with their subjects, such as `probes` and `axles`."""

from contactsim.results.layout.entry import Group

GROUP = Group("/summary", "The figures that sum up a run.")
