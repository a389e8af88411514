"""The command line: its options, the run, its output, and the demonstration."""
