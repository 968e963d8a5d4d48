"""python -m tests.elsewhere FILE COMMAND...: runs an eiq command, then pickles what its workspace holds to FILE."""

import pickle
import sys
from pathlib import Path

from eiq.cli import main

if __name__ == "__main__":
    target = Path(sys.argv.pop(1))
    try:
        main()
    finally:
        from tests.backlog_support import everything_kept

        target.write_bytes(pickle.dumps(everything_kept()))
