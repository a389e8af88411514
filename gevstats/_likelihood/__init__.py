"""Objectives built on the likelihood, and the search for their best point."""
