"""A digest inside a file, by which we know that nobody has changed it since we wrote it."""

import hashlib
import re
from collections.abc import Sequence

UNSEALED = "peajes-" + "0" * 64
_SEAL = re.compile(rb"peajes-[0-9a-f]{64}")


def sealed(holder: bytes, others: Sequence[bytes] = ()) -> bytes:
    """`holder` with a digest of itself and the other parts of its file, in place of its UNSEALED."""
    digest = hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in (holder, *others)))
    return holder.replace(UNSEALED.encode(), f"peajes-{digest.hexdigest()}".encode(), 1)


def has_seal(holder: bytes) -> bool:
    return bool(_SEAL.search(holder))


def is_intact(holder: bytes, others: Sequence[bytes] = ()) -> bool:
    return has_seal(holder) and sealed(_SEAL.sub(UNSEALED.encode(), holder, 1), others) == holder
