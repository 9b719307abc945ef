"""The input that a result was made from, which is all that is needed to repeat the run."""

from contactsim.results.layout.entry import TEXT, Entry, Group

GROUP = Group("/deck", "The input of the run.")
TABLES = Group("/deck/tables", "The files that the deck names.")

NAME = Entry("/deck/name", TEXT, (), "The name of the deck's file.")
WRITTEN = Entry("/deck/written", TEXT, (), "The deck as it was read.")
OVERRIDES = Entry("/deck/overrides", TEXT, (), "What --set changed, as JSON.")
RESOLVED = Entry("/deck/resolved", TEXT, (), "The deck in SI, with every default and every choice of the solver.")
COMMAND = Entry("/deck/command", TEXT, (), "The options of a sweep, a check or a verified run, as JSON.")
TABLE = Entry("/deck/tables/{file}", TEXT, (), "The text of a file that was read.")
