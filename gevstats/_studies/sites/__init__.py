"""Many sites in one call: each fitted alone, or shrunk towards the others."""
