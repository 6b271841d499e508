"""Finding a study's code: the five that are built in, or one in a user's folder."""

import dataclasses
import importlib
import re
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from maintlab.core.errors import InputError
from maintlab.papers.mistakes import mistakes_located
from maintlab.papers.study import Paper, Study

Studies = dict[str, type[Study[Any]]]

BUILT_IN = ("pindad_hose", "quality_cost", "inkaba", "freeze_dryer", "blower_bearing")
CODE = "claims.py"
_OWN_PACKAGE = "_maintlab_study"


def load_studies(folder: Path | None = None) -> Studies:
    """The studies by key: the one in ``folder``, whose code this runs, or else the built-in."""
    if folder is None:
        found = [_study_in(f"maintlab.papers.{key}") for key in BUILT_IN]
    else:
        found = [_own_study(folder)]
    return {study.about.key: study for study in found}


def checked_key(name: str, key: Any) -> str:
    """A key names files and starts every claim's id, so it is kept to safe characters."""
    if not isinstance(key, str) or not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", key):
        raise InputError(
            f"{name} must be up to 60 letters, digits, _ and -, such as pump_seal, not {key!r:.60}"
        )
    return key


def _own_study(folder: Path) -> type[Study[Any]]:
    if not (folder / CODE).is_file():
        raise InputError(f"{folder / CODE} is missing; maintlab new-paper writes a study's folder")
    # The folder is imported as a package, and afresh each time, so that every edit counts.
    for name in [name for name in sys.modules if name.partition(".")[0] == _OWN_PACKAGE]:
        del sys.modules[name]
    sys.modules[_OWN_PACKAGE] = package = ModuleType(_OWN_PACKAGE)
    package.__path__ = [str(folder := folder.absolute())]
    importlib.invalidate_caches()
    setting, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        with mistakes_located(folder):
            study = _study_in(_OWN_PACKAGE)
    finally:
        sys.dont_write_bytecode = setting
    study.folder = folder
    return study


def _study_in(package: str) -> type[Study[Any]]:
    """The last subclass of Study that the package's ``claims.py`` defines."""
    module = importlib.import_module(f"{package}.claims")
    classes = [each for each in vars(module).values() if isinstance(each, type)]
    studies = [each for each in classes if issubclass(each, Study) and each is not Study]
    if not studies:
        raise InputError(f"{module.__file__} must define a subclass of maintlab.papers.Study")
    study = studies[-1]
    about, inputs_type = getattr(study, "about", None), getattr(study, "inputs_type", None)
    if not isinstance(about, Paper) or not dataclasses.is_dataclass(inputs_type):
        needs = "about = Paper(...) and inputs_type, a dataclass"
        raise InputError(f"{module.__file__}: {study.__name__} needs {needs}")
    checked_key(f"{module.__file__}: the paper's key", study.about.key)
    checked_key(f"{module.__file__}: the notebook's name", study.about.notebook)
    return study
