"""What a raw inertial sensor measures: specific forces and rates, as responses of their own."""

ACCELERATIONS = {"acc_x": "surge", "acc_y": "sway", "acc_z": "heave"}
RATES = {"roll_rate": "roll", "pitch_rate": "pitch", "yaw_rate": "yaw"}
INERTIAL = ACCELERATIONS | RATES

# A tilted accelerometer feels gravity: the angle, and its sign.
GRAVITY_TILT = {"acc_x": ("pitch", -1.0), "acc_y": ("roll", 1.0)}

# What serves for a motion that the log lacks, in order of preference.
STAND_INS = {"heave": ("acc_z",), "roll": ("roll_rate", "acc_y"), "pitch": ("pitch_rate", "acc_x")}


def motion_of(response: str) -> str:
    """The motion that a response is a derivative of; any other response is its own."""
    return INERTIAL.get(response, response)


def order_of(response: str) -> int:
    """How many times a motion is differentiated to give the response."""
    return 2 if response in ACCELERATIONS else int(response in RATES)
