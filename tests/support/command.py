import subprocess
import sys

STOWLINE = [sys.executable, "-m", "stowline"]


def stowline(*args, timeout=180, **options):
    """Run the command line as a user would."""
    return subprocess.run([*STOWLINE, *map(str, args)], capture_output=True, text=True, timeout=timeout, **options)
