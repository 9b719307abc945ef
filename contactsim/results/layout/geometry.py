"""The mesh of a frame. Nodes and members are referred to by their place on their axes, counted from 1."""

from contactsim.results.layout.entry import TEXT, Axis, Counter, Entry, Group

GROUP = Group("/model", "The mesh of the frame.")

NODE = Axis("/node", TEXT, "The names of the deck's nodes, and then of those inside members.")
DIRECTION = Axis("/direction", TEXT, "The global axes x, y and z.")
MEMBER = Axis("/model/member", TEXT, "The names of the members.")
END = Axis("/model/end", TEXT, "The two ends of a member or an element.")
ELEMENT = Counter("/model/element", "The number of each element.")
COORDINATES = Entry("/model/coordinates", "m", ("node", "direction"), "The place of each node.")
MEMBER_NODES = Entry("/model/member_nodes", "1", ("member", "end"), "The nodes at the ends of each member.")
ELEMENT_NODES = Entry("/model/element_nodes", "1", ("element", "end"), "The nodes at the ends of each element.")
ELEMENT_MEMBER = Entry("/model/element_member", "1", ("element",), "The member that each element belongs to.")
IS_SUPPORTED = Entry("/model/is_supported", "1", ("node",), "1 for a node with a support, and otherwise 0.")
CARRIES_RAIL = Entry("/model/carries_rail", "1", ("member",), "1 for a member that carries a rail, and otherwise 0.")
