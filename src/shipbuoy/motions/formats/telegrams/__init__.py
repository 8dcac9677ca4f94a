"""Motion sensors' telegrams and NMEA 0183, from a log or live."""

from shipbuoy.motions.formats.telegrams.clock import Sample
from shipbuoy.motions.formats.telegrams.decoder import Decoder
from shipbuoy.motions.formats.telegrams.log import as_documented, read, recognises, to_rows

__all__ = ["Decoder", "Sample", "as_documented", "read", "recognises", "to_rows"]
