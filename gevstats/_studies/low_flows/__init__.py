"""Low flows: from a dated record to statistics such as the 7Q10, for several windows."""
