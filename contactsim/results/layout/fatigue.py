"""The stress cycles at each detail, their damage, and the life under the stated traffic."""

from contactsim.results.layout.entry import TEXT, Axis, Counter, Entry, Group

GROUP = Group("/fatigue", "The cycles and limits of all details.")
DETAIL = Group("/fatigue/{probe}", "The cycles and limits of one detail.")
SUMMARY = Group("/summary/fatigue", "The damage of one passage at each detail.")
TRAFFIC = Group("/traffic", "The trains of the traffic.")
TRAFFIC_SUMMARY = Group("/summary/traffic", "The yearly damage and the life of each detail.")

CYCLE = Counter("/fatigue/{probe}/cycle", "The number of each counted cycle, by falling range.")
RANGE = Entry(
    "/fatigue/{probe}/range", "Pa", ("cycle",), "The stress range, with the stress factor and without partial factors."
)
MEAN = Entry("/fatigue/{probe}/mean", "Pa", ("cycle",), "The mean stress of the cycle.")
COUNT = Entry("/fatigue/{probe}/count", "1", ("cycle",), "How often the cycle occurs, where a half cycle counts 0.5.")
FATIGUE_LIMIT = Entry(
    "/fatigue/{probe}/fatigue_limit", "Pa", (), "The constant-amplitude fatigue limit, divided by the partial factors."
)
CUT_OFF_LIMIT = Entry(
    "/fatigue/{probe}/cut_off_limit",
    "Pa",
    (),
    "The range below which cycles do no damage, divided by the partial factors.",
)

DAMAGE = Entry("/summary/fatigue/{probe}/damage", "1", (), "The damage of one passage.")
MAX_RANGE = Entry("/summary/fatigue/{probe}/max_range", "Pa", (), "The greatest stress range of one passage.")
DAMAGING_CYCLES = Entry(
    "/summary/fatigue/{probe}/damaging_cycles",
    "1",
    (),
    "The number of cycles in one passage that reach the cut-off limit.",
)

SERVICE = Axis("/traffic/service", TEXT, "The names of the trains of the traffic.")
SERVICE_SPEED = Entry("/traffic/train_speed", "m/s", ("service",), "The speed of each train.")
SERVICE_PER_DAY = Entry("/traffic/per_day", "1/day", ("service",), "How often each train crosses.")
SERVICE_DAMAGE = Entry("/traffic/probes/{probe}/damage", "1", ("service",), "The damage of one passage of each train.")

DAMAGE_PER_YEAR = Entry("/summary/traffic/{probe}/damage_per_year", "1/year", (), "The damage of a year's traffic.")
LIFE = Entry(
    "/summary/traffic/{probe}/life",
    "year",
    (),
    "The time until the damage reaches 1, which is absent if there is no damage.",
)
