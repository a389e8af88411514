"""The notes on a simulation study."""

from gevstats._messages.notes import Entry

ERRORS_MEANING = Entry(
    "simulation_meaning",
    "Bias is estimate minus truth{unit}. A numeric target is a return period. Efficiency is "
    "against {first}.",
)
