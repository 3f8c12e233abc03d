"""The set-up of a recording process. It imports this module first, so no numpy is imported here."""

import os
import signal


def prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The command itself answers Ctrl-C.
    # The cores are all taken already, so more threads would only wait for one another.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
