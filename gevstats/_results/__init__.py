"""What users get back: the curve and its families, tables, tests of fit and figures."""
