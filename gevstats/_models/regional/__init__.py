"""Many sites with one growth curve, by Hosking and Wallis's index method."""
