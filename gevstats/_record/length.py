"""How many values make a record."""

FEWEST_WITH_KNOWN_SHAPE = 5


def fewest_values(shape_free: bool) -> int:
    """Ten is what US Bulletin 17C asks of a flood record."""
    return 10 if shape_free else FEWEST_WITH_KNOWN_SHAPE
