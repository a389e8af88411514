"""One gauge's annual extremes: the analysis, its history, screening and comparison."""
