"""The keys of ``[rao]`` that say what an RAO file does not."""

from shipbuoy.vessel.keys import Keys


class FileOptions(Keys):
    """Each applies to some formats only."""
