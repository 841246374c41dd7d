"""Runs a `stowline` command that stops when stdin closes, so that it ends even after a kill -9 of the server."""

import os
import signal
import threading

from stowline.cli.main import main


def _stop_with_the_server() -> None:
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=_stop_with_the_server, daemon=True).start()
    main()
