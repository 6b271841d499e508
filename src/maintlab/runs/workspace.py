"""The folder that a batch run writes: where its sources are, and what in it may be replaced."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from maintlab.core import bundled
from maintlab.core.errors import InputError
from maintlab.core.files import (
    RECORD,
    check_writable,
    checksum,
    format_checksums,
    read_checksums,
    write_files,
)
from maintlab.runs import processed

NOTEBOOKS, REPORTS = "notebooks", "reports"
CHECKSUMS = f"{REPORTS}/checksums.txt"
_RAW_DATA = "data/raw/**/*"


class Workspace:
    """The output folder of a batch run.

    In a checkout its notebooks are the sources, and are run in place. Elsewhere they are copies.

    A fresh clone has no record of what maintlab wrote, so the committed results come with a list
    of checksums. A result that matches the list was not edited, and may be replaced.
    """

    def __init__(self, root: Path, force: bool, study_folder: Path | None = None) -> None:
        self.root, self.force, self.study_folder = root, force, study_folder
        self.is_checkout = _is_checkout(root)
        if study_folder and self.is_checkout:
            raise InputError(f"{root} holds maintlab's own results; give another folder with --out")
        shipped = root.absolute() / NOTEBOOKS if self.is_checkout else bundled.NOTEBOOKS
        self.sources = study_folder or shipped
        self._committed = read_checksums(root / CHECKSUMS)
        self._recorded = read_checksums(root / RECORD)
        self._replaceable = dict(self._committed)
        self.adopt(CHECKSUMS)
        if self.is_checkout:
            for name in self.notebook_names():
                self.adopt(f"{NOTEBOOKS}/{name}")

    def notebook_names(self) -> list[str]:
        """The chapters and then the shorter tutorials, relative to the notebooks' folder."""
        found = [sorted(self.sources.glob(f"{folder}[!.]*.ipynb")) for folder in ("", "tutorials/")]
        return [path.relative_to(self.sources).as_posix() for paths in found for path in paths]

    def adopt(self, name: str) -> bytes | None:
        """Read a file that the run rewrites. It may be replaced unless it is edited meanwhile."""
        if not (self.root / name).is_file():
            return None
        content = (self.root / name).read_bytes()
        self._replaceable[name] = checksum(content)
        return content

    def input_checksums(self) -> dict[str, str]:
        """The checksum of every input, by its name in a checkout or in a study's own folder."""
        if self.study_folder:
            return _checksums(self.study_folder, "*.csv", "*.toml", "*.py")
        return _checksums(bundled.ROOT, _RAW_DATA)

    def has_results(self) -> bool:
        return (self.root / processed.CLAIMS).exists()

    def read_result(self, name: str) -> bytes:
        """A file of an earlier run. It is refused if it was edited since."""
        path = self.root / name
        known = (self._committed.get(name), self._recorded.get(name))
        if not path.is_file() or checksum(content := path.read_bytes()) not in known:
            raise InputError(
                f"{path} is missing or was edited, so the other papers' results cannot be kept; "
                "run without --only, or choose another --out"
            )
        return content

    def check_before_running(self, notebooks: Iterable[str], papers: Collection[str]) -> None:
        """Refuse at once what is sure to be refused when the results are written."""
        if self.root.resolve().is_relative_to(bundled.RAW_DATA):
            raise InputError(f"--out {self.root} is among the printed data; choose another folder")
        names = [*(f"{NOTEBOOKS}/{name}" for name in notebooks), *self._earlier(), CHECKSUMS]
        check_writable(self.root, names, force=self.force, replaceable=self._replaceable)
        earlier = self.root / processed.ANSWERS
        held = [row[0] for row in processed.rows(earlier.read_bytes())] if earlier.is_file() else []
        if not self.force and (others := [paper for paper in held if paper not in papers]):
            raise InputError(
                f"{self.root} holds the results of {', '.join(others):.200}, which this run would "
                "replace; choose another folder with --out, or overwrite with --force"
            )
        if self.is_checkout and _checksums(self.root, _RAW_DATA) != self.input_checksums():
            raise InputError(
                "this checkout's data/raw differs from that of the installed maintlab, which is "
                "what the notebooks read; install the checkout with: pip install --editable ."
            )

    def write(
        self, results: Mapping[str, bytes], others: Mapping[str, bytes], keep: Iterable[str]
    ) -> None:
        """Write all or nothing, list the ``results`` with their checksums, drop stale outputs."""
        listed = format_checksums({name: checksum(content) for name, content in results.items()})
        earlier = self._earlier() if self.is_checkout else self._earlier(NOTEBOOKS)
        write_files(
            self.root,
            {**results, **others, CHECKSUMS: listed},
            force=self.force,
            replaceable=self._replaceable,
            obsolete=set(earlier) - set(keep),
        )

    def _earlier(self, *folders: str) -> list[str]:
        """What earlier runs wrote among the results and reports, and in any other ``folders``."""
        starts = tuple(f"{folder}/" for folder in (processed.FOLDER, REPORTS, *folders))
        return sorted(name for name in self._committed | self._recorded if name.startswith(starts))


def _checksums(folder: Path, *patterns: str) -> dict[str, str]:
    """The checksums of the files that match, without hidden files and editors' lock files."""
    names = [path.relative_to(folder) for pattern in patterns for path in folder.glob(pattern)]
    return {
        name.as_posix(): checksum((folder / name).read_bytes())
        for name in names
        if (folder / name).is_file() and not any(part.startswith((".", "~")) for part in name.parts)
    }


def _is_checkout(folder: Path) -> bool:
    return (folder / "src" / "maintlab").is_dir() and (folder / NOTEBOOKS).is_dir()
