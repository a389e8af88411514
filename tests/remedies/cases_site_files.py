"""The remedy that parts a simulated file into its sites."""

from gevstats._messages import file_notes as notes
from tests.remedies.cases_files import table
from tests.remedies.support import ByCommand

IN_TURN = table("place,year,flow", "weir,{year},{flow}").replace("weir,197", "ford,197")

CASES = [
    ByCommand(
        notes.SEVERAL_SERIES,
        lambda: IN_TURN.replace("weir,198", "ford,198"),
        "maxima",
        "--by place",
    )
]
