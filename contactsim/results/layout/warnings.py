"""What a run warned of. A run without warnings has no such group."""

from contactsim.results.layout.entry import TEXT, Counter, Entry, Group

GROUP = Group("/warnings", "The warnings of the run.")

WARNING = Counter("/warnings/warning", "The number of each warning.")
MESSAGE = Entry("/warnings/text", TEXT, ("warning",), "The words of each warning.")
