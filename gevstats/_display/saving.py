"""Writing a report or a figure without harm to the file that is there."""

import os
import secrets
from pathlib import Path


def checked_path(path: str | os.PathLike[str], what: str) -> Path:
    """Return where a report or a figure is to go, or refuse before any work is done."""
    target = Path(path).expanduser()
    name = repr(str(target))
    if not target.resolve().parent.is_dir():
        raise FileNotFoundError(
            f"There is no folder {str(target.parent)!r} for the {what}. Make it first."
        )
    if not target.exists():
        return target
    if not target.is_file():
        raise OSError(f"{name} is not a file. Name one for the {what}.")
    # Renaming would replace it all the same, and an administrator has access to anything.
    if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise PermissionError(f"{name} is write-protected. Name another file for the {what}.")
    return target


def save(contents: bytes, path: Path) -> None:
    """Write beside the file and then rename, so that a failure leaves it as it was."""
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        draft.write_bytes(contents)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        reason = error.strerror or str(error)
        raise type(error)(f"{str(path)!r} could not be written: {reason}") from None
    finally:
        draft.unlink(missing_ok=True)
