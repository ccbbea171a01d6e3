"""Errors that are the user's to mend. Their text names the cause and the remedy."""

import errno

from phrasing import Explained, Invalid, Text, as_text, say

OUT_OF_MEMORY = say(
    "There is not enough memory. Close other programs, or work on a smaller file or query, "
    "or with fewer --workers."
)
_SYSTEM_WORDS = {
    errno.EACCES: say("Permission denied"),
    errno.EPERM: say("Operation not permitted"),
    errno.ENOENT: say("No such file or directory"),
    errno.EEXIST: say("File exists"),
    errno.EISDIR: say("Is a directory"),
    errno.ENOTDIR: say("Not a directory"),
    errno.ENOSPC: say("No space left on device"),
    errno.EROFS: say("Read-only file system"),
    errno.EFBIG: say("File too large"),
    errno.ENAMETOOLONG: say("File name too long"),
    errno.EIO: say("Input/output error"),
    errno.ECONNREFUSED: say("Connection refused"),
    errno.ETIMEDOUT: say("Connection timed out"),
}


def system_reason(error: OSError) -> Text:
    """Python gives the operating system's words in English, whatever the system's language."""
    return _SYSTEM_WORDS.get(error.errno or 0) or as_text(error.strerror or error)


class BadInput(Invalid):
    """A file, option or query cannot be accepted, and nothing was changed."""


def unreadable(name: object, error: OSError) -> BadInput:
    return BadInput.say(
        "{name} cannot be read: {strerror}. Check the path and its permissions.",
        name=name,
        strerror=system_reason(error),
    )


class StoreError(Explained, RuntimeError):
    """The store cannot be read or written, and nothing was changed."""


class OutOfReach(StoreError):
    """Permissions, a lock or a full disk are in the way. The store itself may well be sound."""
