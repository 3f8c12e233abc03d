"""A pytest plugin that has nbval compare each picture's size and metadata too.

The slides are walked with their stored pictures, so those must take the room that new ones would.
The pixels are left out, since they differ with the version of the fonts' renderer.
"""

# A PNG's first 24 bytes, or 32 characters of base64, end with its width and height.
PNG_HEAD = r"(?s)^(iVBORw0KGgo.{21}).*"


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare = tuple(set(collector.skip_compare) - {"image/png", "metadata"})
        collector.sanitize_patterns[PNG_HEAD] = r"\1"
