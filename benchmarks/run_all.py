"""Every benchmark in turn, as one Markdown document with the hardware and the versions."""

import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from measure import describe_machine, is_quick

HERE = Path(__file__).parent
NUMERICAL = ("numpy", "scipy", "pandas")


def studies() -> list[Path]:
    """The scripts that can be run alone, as opposed to the modules that they share."""
    scripts = (path for path in sorted(HERE.glob("*.py")) if path.name != Path(__file__).name)
    return [path for path in scripts if '"__main__"' in path.read_text(encoding="utf-8")]


def peers() -> list[str]:
    needs = metadata.requires("maintlab") or ()
    return [re.split(r"[^\w.-]", need)[0] for need in needs if "benchmark" in need]


def main() -> None:
    options = ["--quick"] if is_quick(__doc__) else []
    print(f"# Benchmarks\n\n{describe_machine(['maintlab', *NUMERICAL, *peers()])}\n")
    failed = []
    for study in studies():
        print(f"## benchmarks/{study.name}\n", flush=True)
        # A process each, so that no study inherits another's caches or memory.
        if subprocess.run([sys.executable, study, *options]).returncode:
            failed.append(study.name)
    if failed:
        sys.exit(f"These benchmarks failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
