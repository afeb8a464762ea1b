"""Downloads one file, patiently."""

import time
from pathlib import Path
from typing import Any

import pooch
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from ippsbench.errors import InputError

PAUSES = (0.5, 1, 2, 4)
"""The seconds before each further attempt, unless the server asks for more."""
_LONGEST_WAIT = 120
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)
_ADVICE = "pass --from with a mirror's address or a folder that holds the files"


class MissingError(Exception):
    """One file is unavailable or damaged; the others may be fine."""


def download(address: str, path: str, sha256: str, target: Path) -> None:
    url = f"{address.rstrip('/')}/{path}"
    target.parent.mkdir(parents=True, exist_ok=True)
    pooch.get_logger().setLevel("ERROR")
    replies: list[Any] = []
    for pause in (*PAUSES, None):
        try:
            hooks = {"response": lambda reply, **_: replies.append(reply)}
            downloader = pooch.HTTPDownloader(timeout=20, hooks=hooks)
            pooch.retrieve(url, f"sha256:{sha256}", target.name, target.parent, None, downloader)
            return
        except OSError as error:
            # Only the errors of requests have one; any other is the disk's.
            if not hasattr(error, "request"):
                raise
            time.sleep(_wait(address, getattr(error, "response", None), pause))
        except ValueError:
            # Only a reply that states no length can have been cut short unnoticed.
            if pause is None or "Content-Length" in replies[-1].headers:
                raise MissingError("the download does not match its checksum") from None
            time.sleep(pause)


def _wait(address: str, response: Any, pause: float | None) -> float:
    """How long to wait before the next attempt. It raises if there is to be none."""
    if response is None:
        if pause is None:
            raise InputError(f"cannot reach {address}; if you are offline, {_ADVICE}") from None
        return pause
    answer, asked = f"{address} answered {response.status_code}", _retry_after(response)
    if response.status_code not in _PASSING_STATUSES and not asked:
        raise MissingError(answer) from None
    if asked > _LONGEST_WAIT:
        raise InputError(f"{answer} and asks for {asked:.0f} s; try then, or {_ADVICE}") from None
    if pause is None and response.status_code in (429, 503):
        raise InputError(f"{answer} again and again; try later, or {_ADVICE}") from None
    if pause is None:
        raise MissingError(answer) from None
    return max(pause, asked)


def _retry_after(response: Any) -> float:
    try:
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except (InvalidHeader, ValueError, OverflowError):
        return 0
