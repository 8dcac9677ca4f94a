"""What a raw inertial sensor measures: specific forces and rates, as responses of their own."""

ACCELERATIONS = {"acc_x": "surge", "acc_y": "sway", "acc_z": "heave"}
RATES = {"roll_rate": "roll", "pitch_rate": "pitch", "yaw_rate": "yaw"}
INERTIAL = ACCELERATIONS | RATES

# A tilted accelerometer feels gravity: the angle, and its sign.
GRAVITY_TILT = {"acc_x": ("pitch", -1.0), "acc_y": ("roll", 1.0)}

# What serves for a motion that the log lacks, in order of preference.
STAND_INS = {"heave": ("acc_z",), "roll": ("roll_rate", "acc_y"), "pitch": ("pitch_rate", "acc_x")}


def split_sensor(response: str) -> tuple[str, str | None]:
    """The channel and the sensor's name of an array's response, such as ``acc_z@bow``."""
    channel, at, sensor = response.partition("@")
    return channel, sensor if at else None


def motion_of(response: str) -> str:
    """The motion that a response is a derivative of; any other response is its own."""
    channel = split_sensor(response)[0]
    return INERTIAL.get(channel, channel)


def order_of(response: str) -> int:
    """How many times a motion is differentiated to give the response."""
    channel = split_sensor(response)[0]
    return 2 if channel in ACCELERATIONS else int(channel in RATES)
