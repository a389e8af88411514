"""The `gevstats` command, also run as `python -m gevstats`."""

import io
import os
import sys
from collections.abc import Sequence

from scipy.stats import FitError

from gevstats._cli.demo import demo
from gevstats._cli.durations import run_durations
from gevstats._cli.options import make_parser
from gevstats._cli.output import FORMATS, as_observations
from gevstats._cli.run import notices, run
from gevstats._messages.wording import for_command_line


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = vars(make_parser().parse_args(argv))
    if isinstance(sys.stdout, io.TextIOWrapper):  # A heading may not fit the terminal's code page.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with for_command_line(), notices() as said:
            if options["command"] == "demo":
                text = demo()
            elif options["command"] == "durations":
                text = run_durations(options, said)
            elif "observations" in options:
                text = as_observations(run(options, said), options["format"])
            else:
                text = FORMATS[options["format"]](run(options, said))
        print(text, flush=True)
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, TypeError, OSError, ImportError, FitError, MemoryError) as error:
        message = str(error) or "There is not enough memory."
        print(f"gevstats: error: {message}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
