"""Regional frequency analysis by the index-flood method."""
