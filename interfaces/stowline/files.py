"""Writes files whole or not at all."""

import os
import secrets
from pathlib import Path

from stowline_common.errors import InputError, StowlineError


def check_writable(path: Path) -> None:
    """Raise InputError now for a path that could not be written later."""
    folder = path.resolve().parent
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name a file")
    if not folder.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the folder {path.parent} is not writable")


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves what was there."""
    target = path.resolve()
    draft = target.with_name(f".stowline-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise StowlineError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        draft.unlink(missing_ok=True)
