"""Writing NMEA 2000 messages in each gateway's form, for their tests."""

import base64
import struct
from datetime import UTC, datetime

from wire import T0, nmea

DAYS = round(T0 / 86400)


def attitude(roll, pitch):
    return 127257, struct.pack("<BhhhB", 0, 0x7FFF, round(pitch * 1e4), round(roll * 1e4), 255)


def heave(metres):
    return 127252, struct.pack("<Bh", 0, round(metres * 100)) + b"\xff" * 5


def heading(angle, reference=0, variation=0x7FFF):
    return 127250, struct.pack("<BHhhB", 0, round(angle * 1e4), 0x7FFF, variation, 0xFC | reference)


def wind(speed, angle, reference):
    steps = round(speed * 100), round(angle * 1e4)
    return 130306, struct.pack("<BHHBH", 0, *steps, 0xF8 | reference, 0xFFFF)


def fix(seconds, latitude, longitude, method=1):
    place = round(latitude * 1e16), round(longitude * 1e16)
    head = struct.pack("<BHIqqqB", 0, DAYS, round(seconds * 1e4), *place, 0, method << 4)
    return 129029, head + bytes(11)


def frames(data):
    if len(data) <= 8:
        return [data]
    data = bytes([len(data)]) + data
    return [
        bytes([0x40 + n]) + data[7 * n : 7 * n + 7].ljust(7, b"\xff")
        for n in range(-(-len(data) // 7))
    ]


def iso(seconds):
    return f"{datetime.fromtimestamp(T0 + seconds, UTC):%FT%T.%f}"[:-3] + "Z"


def written(form, seconds, message, source=35):
    pgn, data = message
    clock, can = iso(seconds)[11:-1], f"{3 << 26 | pgn << 8 | source:08X}"
    unix = f"{T0 + seconds:.3f}"
    whole = {
        "fast": f"{iso(seconds)},3,{pgn},{source},255,{len(data)},{data.hex(',')}",
        "actisense": f"A{clock.replace(':', '')} {source:02X}FF3 {pgn:05X} {data.hex().upper()}",
        "ikonvert": f"!PDGY,{pgn},3,{source},255,{seconds:.3f},{base64.b64encode(data).decode()}",
        "pcdin": f"{unix} "
        + nmea(f"PCDIN,{pgn:06X},00000000,{source:02X},{data.hex().upper()}").decode().strip(),
    }
    lines = [
        {
            "plain": f"{iso(seconds)[:10]}-{clock},3,{pgn},{source},255,8,{frame.hex(',')}",
            "raw": f"{clock} R {can} {frame.hex(' ').upper()}",
            "candump log": f"({unix}) can0 {can}#{frame.hex().upper()}",
            "candump": f" ({unix})  can0  {can}   [8]  {frame.hex(' ').upper()}",
            "mxpgn": f"{unix} "
            + nmea(f"MXPGN,{pgn:06X},38{source:02X},{frame[::-1].hex().upper()}").decode().strip(),
        }.get(form)
        for frame in frames(data)
    ]
    return "".join(f"{line}\r\n" for line in ([whole[form]] if form in whole else lines)).encode()
