"""A body that is dropped: its motion, its energies, and the elastic block that it may land on."""

from contactsim.results.layout.entry import Axis, Counter, Entry, Group

BODY = Group("/body", "The motion of the body.")
ENERGY = Group("/energy", "The energies of the body and the block.")
BLOCK = Group("/block", "The fields in the elastic block.")
BODY_SUMMARY = Group("/summary/body", "The figures of the impacts.")
ENERGY_SUMMARY = Group("/summary/energy", "The balance of energy.")

HEIGHT = Entry("/body/height", "m", ("time",), "The height of the body above first touch.")
VELOCITY = Entry("/body/velocity", "m/s", ("time",), "The upward velocity of the body.")
FORCE = Entry("/body/force", "N", ("time",), "The contact force on the body.")
GAP = Entry("/body/gap", "m", ("time",), "The least gap between the body and any node of the block.")
KINETIC_ENERGY = Entry("/energy/kinetic", "J", ("time",), "The kinetic energy of the body.")
GRAVITY_ENERGY = Entry("/energy/gravity", "J", ("time",), "The potential energy of the body, zero at height 0.")
ELASTIC_ENERGY = Entry("/energy/elastic", "J", ("time",), "The energy of elastic deformation.")
BLOCK_KINETIC_ENERGY = Entry("/energy/block_kinetic", "J", ("time",), "The kinetic energy of the block.")
TOTAL_ENERGY = Entry("/energy/total", "J", ("time",), "The sum of the energies.")

ENERGY_DRIFT = Entry(
    "/summary/energy/drift", "1", (), "The greatest change of the total energy, divided by the energy of the fall."
)
IMPACTS = Entry("/summary/body/impacts", "1", (), "The number of impacts.")
IMPACT_STEP = Entry("/summary/body/impact_step", "s", (), "The time step within the impacts.")
IMPACT_DURATION = Entry("/summary/body/impact_duration", "s", (), "How long the first impact lasts.")
REBOUND_SPEED = Entry(
    "/summary/body/rebound_speed", "m/s", (), "The speed with which the body leaves the first impact."
)

BLOCK_FRAME = Counter("/block/frame", "The number of each frame.")
BLOCK_X = Axis("/block/x", "m", "The horizontal places of the block's nodes.")
BLOCK_Z = Axis("/block/z", "m", "The vertical places of the block's nodes.")
BLOCK_TIME = Entry("/block/time", "s", ("frame",), "The time of each frame.")
BLOCK_DISPLACEMENT_X = Entry("/block/displacement_x", "m", ("frame", "z", "x"), "The horizontal displacement.")
BLOCK_DISPLACEMENT_Z = Entry("/block/displacement_z", "m", ("frame", "z", "x"), "The upward displacement.")
BLOCK_STRESS_XX = Entry(
    "/block/stress_xx", "Pa", ("frame", "z", "x"), "The horizontal normal stress, positive in tension."
)
BLOCK_STRESS_ZZ = Entry(
    "/block/stress_zz", "Pa", ("frame", "z", "x"), "The vertical normal stress, positive in tension."
)
BLOCK_STRESS_XZ = Entry("/block/stress_xz", "Pa", ("frame", "z", "x"), "The shear stress.")
