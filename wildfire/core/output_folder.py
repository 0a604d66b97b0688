"""The one way in which results are written into a folder that the user named.

A hidden record in the folder holds a hash of each file that was written there. Only a file that
still matches its hash is ever replaced or removed, and never one that a study reads.
"""

import hashlib
import json
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path

from filelock import FileLock

from wildfire.core import folders, released_outputs, swapping
from wildfire.core.cache import file_parts, fingerprint
from wildfire.core.errors import InputError

RECORD = ".wildfire-files.json"
_FORMAT = 1


@dataclass(frozen=True)
class Written:
    """A file as the product left it."""

    name: str
    output: str  # what it is part of, such as "export"
    sha256: str


@dataclass(frozen=True)
class OutputFolder:
    """Where one output goes. Call `check` before a long solve, and `write` after it."""

    path: Path
    output: str  # "export", "atlas", ...: writing one removes what is left of its last edition
    inputs: Collection[Path] = ()  # the files that the study reads, its own file included

    def check(self, patterns: Collection[str], may_share: bool = False) -> None:
        """Refuse now what `write` would refuse for names such as `lines.csv` or `*.tif`.

        With `may_share`, another output's files pass for now, as they may prove to be the same.
        What a killed write left is made whole first, so it is safe even if the solve then fails.
        """
        with folders.writing_to(self.path), self._lock():
            self.path.mkdir(parents=True, exist_ok=True)
            folders.require_writable(self.path)
            swapping.recover(self.path, self._is_ours_in_copy)
            present = [
                name
                for name in self._names()
                if any(fnmatchcase(name.lower(), pattern) for pattern in patterns)
            ]
            written = self._written()
            self._require_ours(present, written)
            if not may_share:
                self._require_others_whole(present, present, written)

    def write(self, files: Mapping[str, bytes]) -> list[Path]:
        """Put these files in place of the last edition, all at once. Nothing else is touched."""
        with folders.writing_to(self.path), self._lock():
            self.path.mkdir(parents=True, exist_ok=True)
            swapping.recover(self.path, self._is_ours_in_copy)
            written = self._written()
            self._require_ours(files, written)
            new = [Written(name, self.output, _sha256(content)) for name, content in files.items()]
            changed = [one.name for one in new if self._on_disk(one.name) not in (None, one.sha256)]
            self._require_others_whole(changed, files, written)
            leftovers = self._leftovers(files, written)
            # Another output that is not replaced whole keeps its claim on the files that it shares.
            staying = {one.output for one in written if one.name not in files} - {self.output}
            kept = [one for one in written if one.output in staying]
            # Until the new files are in place, both editions of each must count as ours.
            self._record([*written, *new])
            swapping.replace_together(self.path, files, leftovers)
            self._record([*kept, *new])
        return [self.path / name for name in files]

    def remove(self) -> None:
        """Delete this output's files, and the record too if it lists no others."""
        self.write({})
        if not self._written():
            with folders.writing_to(self.path):
                (self.path / RECORD).unlink()

    def may_replace(self, name: str) -> bool:
        with folders.writing_to(self.path):
            return self._objection(name, self._written()) is None

    def _lock(self) -> FileLock:
        name = fingerprint(os.fsencode(self.path.resolve()).hex())
        return FileLock(folders.user_cache("locks") / f"{name}.lock")

    def _names(self) -> list[str]:
        return sorted(entry.name for entry in self.path.iterdir())

    def _written(self) -> list[Written]:
        """What the record lists and is still there. With no record, what 0.2.0 evidently wrote."""
        try:
            listed = json.loads((self.path / RECORD).read_bytes())["files"]
            written = [Written(str(one["name"]), one["output"], one["sha256"]) for one in listed]
        except (OSError, ValueError, KeyError, TypeError):
            found = released_outputs.recognised(self.path)
            return [Written(name, output, self._on_disk(name) or "") for name, output in found]
        # A record can come with a folder from elsewhere, so it may name nothing outside it.
        present = self._names()
        return [one for one in written if one.name in present]

    def _record(self, written: Iterable[Written]) -> None:
        record = {"format": _FORMAT, "files": [vars(one) for one in dict.fromkeys(written)]}
        draft = self.path / f"{RECORD}.draft"  # one name, so that killed writes do not pile up
        draft.unlink(missing_ok=True)
        folders.write_durably(draft, json.dumps(record, indent=1).encode())
        folders.move(draft, self.path / RECORD)

    def _on_disk(self, name: str) -> str | None:
        """The hash of a file, or None if the name is free. A link or a folder matches no hash."""
        path = self.path / name
        if path.is_symlink() or path.is_dir():
            return "not a plain file"
        return _sha256(path.read_bytes()) if path.exists() else None

    def _is_input(self, name: str) -> bool:
        path = self.path / name
        parts = [part for given in self.inputs if given.is_file() for part in file_parts(given)]
        return path.exists() and any(path.samefile(part) for part in parts)

    def _is_ours_in_copy(self, file: Path) -> bool:
        """For a file in a hidden copy of the folder, which has a record of its own."""
        return file.name == RECORD or OutputFolder(file.parent, self.output).may_replace(file.name)

    def _objection(self, name: str, written: list[Written]) -> str | None:
        """Why the file of this name may not be replaced, if there is one."""
        if (sha256 := self._on_disk(name)) is None:
            return None
        if self._is_input(name):
            return "is one of the study's own files"
        editions = {one.sha256 for one in written if one.name == name}
        if not editions:
            return "was not written by Adversarial Wildfire"
        return None if sha256 in editions else "has been changed since it was written"

    def _require_ours(self, names: Collection[str], written: list[Written]) -> None:
        earlier = [one.name for one in written if one.output == self.output]
        at_risk = dict.fromkeys([*names, *(name for name in earlier if not self._is_input(name))])
        objections = [
            f"{self.path / name} {objection}."
            for name in at_risk
            if (objection := self._objection(name, written))
        ]
        if objections:
            them = "that file" if len(objections) == 1 else "those files"
            raise InputError(
                f"{' '.join(objections)} The {self.output} would replace {them}, so nothing was "
                f"written. Give another folder, or move {them} out of the way."
            )

    def _require_others_whole(
        self, changed: Collection[str], names: Collection[str], written: list[Written]
    ) -> None:
        """Another output in the folder may be replaced whole, but not in part."""
        staying = {one.output for one in written if one.name not in names} - {self.output}
        for one in written:
            if one.output in staying and one.name in changed:
                raise InputError(
                    f"{self.path / one.name} is part of the {one.output} in that folder. The "
                    f"{self.output} would replace it, so nothing was written. Give another folder."
                )

    def _leftovers(self, names: Collection[str], written: list[Written]) -> set[str]:
        earlier = {one.name for one in written if one.output == self.output}
        shared = {one.name for one in written if one.output != self.output}
        return {name for name in earlier - shared - set(names) if not self._is_input(name)}


def write_beside(path: Path, content: bytes, inputs: Collection[Path] = ()) -> Path:
    """Write one file. If a file of the user's has its name, it is numbered: `name-2.toml`."""
    names = (path.name if n == 1 else f"{path.stem}-{n}{path.suffix}" for n in count(1))
    places = ((name, OutputFolder(path.parent, f"file {name}", inputs)) for name in names)
    name, folder = next((name, folder) for name, folder in places if folder.may_replace(name))
    return folder.write({name: content})[0]


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
