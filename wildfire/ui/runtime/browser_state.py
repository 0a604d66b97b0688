"""One browser's work, kept by the server under a token so that a reload finds it again."""

import atexit
import contextlib
import os
import re
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from wildfire.california import bundled
from wildfire.core import folders
from wildfire.core.control import Engine, Solver
from wildfire.model.findings import Findings
from wildfire.model.study import Study
from wildfire.ui.runtime.jobs import Job, Pool

_KEPT_IN_MEMORY = 32
_KEPT_ON_DISK = 1000  # files, of which a browser has one or two
_KEPT_ASIDE = 20
_STUDIES = TypeAdapter(tuple[Study, ...])


def _capacity() -> int:
    # At least three, so that a sweep and a dispatch leave room for a quick what-if.
    wanted = os.environ.get("WILDFIRE_WORKERS", "")
    return max(1, int(wanted)) if wanted.isdecimal() else min(max(os.cpu_count() or 1, 3), 6)


POOL = Pool(
    _capacity(), preload=["wildfire.analyses.solving", "wildfire.ui.runtime.warm_up:load_kernels"]
)
atexit.register(POOL.close)


@dataclass(frozen=True)
class Preferences:
    """How this browser solves and draws. None of it changes a proved answer."""

    automatic: bool = True  # solve after every change
    time_limit_s: float | None = 300
    engine: Engine = "fast"
    solver: Solver | None = None
    tiles: bool = False


@dataclass(eq=False)
class BrowserState:
    """`owner` is the session that uses it. `jobs` holds the latest job of each slot."""

    owner: str
    study: Study
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    result: Findings | None = None  # the latest, however far its solve has come
    finished: Findings | None = None  # the latest whose solve ran to its end
    preferences: Preferences = field(default_factory=Preferences)
    jobs: dict[str, Job] = field(default_factory=dict)
    messages: list[tuple[str, str]] = field(default_factory=list)  # not yet shown, with their icons
    choices: dict[str, Any] = field(default_factory=dict)  # of controls that are not the study's
    attachments: dict[str, Any] = field(default_factory=dict)  # cleared when another study opens
    as_opened: Study | None = None  # the study before the user's edits, if that is known
    set_aside: tuple[Study, ...] = ()  # earlier studies that hold the user's work, newest first
    undo: Study | None = None  # the one of those that every page is offering back

    def copy_for(self, owner: str) -> "BrowserState":
        """The same study and result under a new token. Running jobs stay with their owner."""
        return replace(
            self,
            owner=owner,
            token=secrets.token_hex(8),
            jobs={},
            messages=[],
            choices=dict(self.choices),
            attachments=dict(self.attachments),
        )

    def turn_to(self, other: Study) -> None:
        """Take up another study, and set this one aside if edits or files would be lost."""
        if other == self.study:
            return
        kept = [study for study in self.set_aside if study not in (other, self.study)]
        if self._would_lose_work(other):
            kept.insert(0, self.study)
            self.undo = self.study
        elif self.undo == other:
            self.undo = None
        # A study that comes back from among those set aside is still the user's work.
        self.as_opened = None if other in self.set_aside else other
        self.study, self.set_aside, self.attachments = other, tuple(kept[:_KEPT_ASIDE]), {}
        folders.write_atomically(_aside_file(self.token), _STUDIES.dump_json(self.set_aside))
        self.keep_study()

    def _would_lose_work(self, other: Study) -> bool:
        own_files = {path for _, path in self.study.files if path}
        if not own_files <= {path for _, path in other.files}:
            return True
        return self.study != self.as_opened and self.study not in bundled.examples().values()

    def drop(self, slot: str) -> None:
        if job := self.jobs.pop(slot, None):
            POOL.cancel(job)

    def keep_study(self) -> None:
        """Write the study down, so that even a restarted server finds it."""
        folders.write_atomically(_file(self.token), self.study.model_dump_json().encode())


class BrowserStates:
    """All of them. `connected` says whether a session's browser is still there."""

    def __init__(self, connected: Callable[[str], bool]) -> None:
        self._connected = connected
        self._lock = threading.Lock()
        self._states: dict[str, BrowserState] = {}  # the most recently claimed comes last

    def claim(self, token: str, owner: str, first_study: Callable[[], Study]) -> BrowserState:
        """The browser state with this token, or a copy of it if another browser is using it."""
        with self._lock:
            browser = self._states.get(token)
            if browser is None:
                study = _written_study(token)
                browser = (
                    BrowserState(owner, study, token, set_aside=_written_aside(token))
                    if study
                    else BrowserState(owner, first_study())
                )
            elif browser.owner != owner and self._connected(browser.owner):
                browser = browser.copy_for(owner)
            browser.owner = owner
            self._states.pop(browser.token, None)
            self._states[browser.token] = browser
            self._forget_old()
            return browser

    def _forget_old(self) -> None:
        for browser in list(self._states.values())[:-_KEPT_IN_MEMORY]:
            if not self._connected(browser.owner):
                for slot in list(browser.jobs):
                    browser.drop(slot)
                del self._states[browser.token]
        keep_newest(folders.user_cache("browsers"), _KEPT_ON_DISK)


def keep_newest(folder: Path, count: int) -> None:
    """Delete all but the `count` files of a cache folder that were written last."""
    with contextlib.suppress(OSError):  # another session may be doing the same
        for file in sorted(folder.glob("[!.]*"), key=os.path.getmtime)[:-count]:
            file.unlink()


def _file(token: str) -> Path:
    return folders.user_cache("browsers") / f"{token}.json"


def _aside_file(token: str) -> Path:
    return folders.user_cache("browsers") / f"{token}-set-aside.json"


def _written_aside(token: str) -> tuple[Study, ...]:
    try:
        return _STUDIES.validate_json(_aside_file(token).read_bytes())
    except (OSError, ValueError):
        return ()


def _written_study(token: str) -> Study | None:
    if not re.fullmatch(r"[0-9a-f]{16}", token):
        return None
    try:
        return Study.model_validate_json(_file(token).read_bytes())
    except (OSError, ValueError):
        return None
