"""What the standard asks of a checked bridge, the figures that were taken from it, and the criteria's clauses."""

from contactsim.results.layout.entry import TEXT, Axis, Entry, Group

CLAUSE = Entry("/check/criteria/clause", TEXT, ("criterion",), "The standard and the clause that set the criterion.")
UTILISATION = Entry(
    "/check/criteria/utilisation",
    "1",
    ("criterion",),
    "Value / limit, or limit / value for a lower limit. Up to 1 passes.",
)
GOVERNING_CASE = Entry(
    "/check/criteria/governing_case", TEXT, ("criterion",), "The loading and the place of the worst value, in words."
)
DECIDES = Entry("/check/criteria/decides", "1", ("criterion",), "1 if it decides the verdict, and 0 if it is advice.")
IS_LOWER_LIMIT = Entry(
    "/check/criteria/is_lower_limit", "1", ("criterion",), "1 if the value must reach the limit, and otherwise 0."
)

ANALYSIS_REQUIRED = Entry(
    "/check/dynamic_analysis_required", "1", (), "1 if the standard requires a dynamic analysis, and otherwise 0."
)
ANALYSIS_REASON = Entry("/check/dynamic_analysis_reason", TEXT, (), "Whether it does and why, in whole sentences.")
APPLICABLE_TRAINS = Entry("/check/applicable_trains", TEXT, (), "Which trains apply and why, in whole sentences.")
MISSING_TRAINS = Entry(
    "/check/missing_trains", TEXT, (), "The trains that apply and were not run, parted by commas. It may be empty."
)

FIGURES = Group("/check/figures", "The figures that the check took from the standards, for a checker to tick off.")
FIGURE = Axis("/check/figures/figure", TEXT, "The name of each figure.")
FIGURE_CLAUSE = Entry("/check/figures/clause", TEXT, ("figure",), "Where the standards give it.")
FIGURE_VALUE = Entry("/check/figures/value", TEXT, ("figure",), "The value or formula that was used, with its units.")
FIGURE_SOURCES = Entry(
    "/check/figures/sources",
    TEXT,
    ("figure",),
    "How many public sources confirm it: two, one or none. It is `case file` for a figure that the user gave.",
)
FIGURE_KEY = Entry("/check/figures/key", TEXT, ("figure",), "The key that sets another value, if there is one.")
