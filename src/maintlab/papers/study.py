"""What every study shares: inputs, checks against the printed results, tables and an answer."""

import dataclasses
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from maintlab.claims import Check, Claim
from maintlab.core import bundled
from maintlab.core.display import Table
from maintlab.core.errors import InputError
from maintlab.papers import claim_tables
from maintlab.papers.inputs import Inputs, make_inputs
from maintlab.papers.mistakes import mistakes_located, place_of
from maintlab.papers.printed_files import INPUTS, RESULTS, input_place, read_inputs, read_results

Returned = TypeVar("Returned")


@dataclass(frozen=True)
class Paper:
    """A paper, its notebook, and the question that its advice raises.

    Parameters
    ----------
    key : str
        The short name that starts the id of each of its claims.
    title : str
        A title in plain words.
    citation : str
        The bibliographic reference.
    notebook : str
        The name of its notebook, without ``.ipynb``.
    question : str
        The paper's advice, as a question that can be answered yes or no.

    Examples
    --------
    >>> from maintlab.papers import PAPERS
    >>> PAPERS["inkaba"].notebook
    '03_inkaba'
    """

    key: str
    title: str
    citation: str
    notebook: str
    question: str


@dataclass(frozen=True, repr=False)
class Answer:
    """Whether a paper's advice holds, and why, in plain words.

    Parameters
    ----------
    holds : {"yes", "partly", "no", "uncheckable", "what-if"}
        The answer to the paper's question.
    text : str
        The reasons.
    numbers : str, optional
        Whether the printed numbers follow from the paper's method, which is another question.
    headline : str, optional
        One sentence: what the paper advises, whether its numbers follow, and whether it holds.

    Examples
    --------
    >>> from maintlab.papers import Answer
    >>> Answer("yes", "A planned change saves 28%.")
    Yes. A planned change saves 28%.
    """

    holds: str
    text: str
    numbers: str = ""
    headline: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.holds, str):
            raise InputError('an answer starts with a word, such as "yes" or "no"')

    def __repr__(self) -> str:
        opening = "Cannot be checked" if self.holds == "uncheckable" else self.holds.capitalize()
        return f"{opening}. {self.text}"

    _repr_markdown_ = __repr__


class Study(Generic[Inputs]):
    """One paper, recomputed from its printed inputs or, as a what-if, with some ``changes``.

    A subclass gives ``about`` (its ``Paper``) and ``inputs_type`` (a dataclass whose fields are
    ``Annotated`` with their meaning), and supplies ``checks``, ``conclude`` and any ``analyses``.
    ``maintlab new-paper`` writes a working one.

    Parameters
    ----------
    raw_data : pathlib.Path, optional
        A folder with a subfolder of printed data, named by the paper's key. By default the data
        are those in the study's own folder, or those that come with maintlab.
    **changes
        Inputs by name. If any differs from the printed one, ``what_if`` is true.

    Examples
    --------
    >>> from maintlab import papers
    >>> study = papers.recompute("pindad_hose")
    >>> study.claims[-1].printed.paper, study.published("text.cost_a")
    ('pindad_hose', 566000.0)
    """

    about: ClassVar[Paper]
    inputs_type: type[Inputs]
    # A user's study has its code, its data and its notebook in one folder.
    folder: ClassVar[Path | None] = None

    def __init__(self, raw_data: Path | None = None, /, **changes: Any) -> None:
        self.paper = self.about.key
        default = self.folder or bundled.RAW_DATA / self.paper
        self._data = Path(raw_data, self.paper) if raw_data else default
        self.results, self._places = read_results(self._data, self.paper)
        printed = read_inputs(self._data, self.results)
        self.printed_inputs = self._from_file(printed)
        self.inputs = make_inputs(self.inputs_type, printed | changes)
        self.what_if = self.inputs != self.printed_inputs

    def checks(self) -> dict[str, Check]:
        """A check for every printed result, by its name in ``results.csv``."""
        raise NotImplementedError("a study needs a method checks()")

    def analyses(self) -> dict[str, Table]:
        """The tables that go beyond the print, by the name of their file."""
        return {}

    def conclude(self) -> Answer:
        """Whether the paper's advice holds, in plain words."""
        raise NotImplementedError("a study needs a method conclude()")

    def published(self, name: str) -> float:
        """A printed result as a number. A ``reading`` must declare any that feeds a computation.

        Parameters
        ----------
        name : str
            Its name in ``results.csv``.

        Returns
        -------
        float
        """
        result = self.results.get(name)
        if result is None or result.number is None:
            place = self._places.get(name, self._data / RESULTS)
            raise InputError(f"{place}: the study needs a number named {name}")
        return float(result.number)

    @cached_property
    def _compared(self) -> tuple[Claim, ...]:
        found = self._call(self.checks, dict, "a dict of Check")
        # A shorter horizon, say, leaves printed cells of a what-if without a counterpart.
        absent = Check(missing="the printed inputs") if self.what_if else None
        return tuple(self._claim(name, found.get(name, absent)) for name in self.results)

    def _claim(self, name: str, check: Check | None) -> Claim:
        printed, place = self.results[name], self._places[name]
        if check is None:
            raise InputError(f"{place}: {name} has no check; add one to checks(), or mend the name")
        if not isinstance(check, Check):
            raise InputError(f"{place_of(self.checks)}: the check of {name} must be a Check")
        mistyped = printed.number is None and re.match(r"[-+−.]?\d", printed.text)
        if mistyped and isinstance(check.computed, Real):
            raise InputError(f"{place}: write {printed.text!r} as 1234.5, without separators")
        return Claim(printed, check)

    @property
    def claims(self) -> tuple[Claim, ...]:
        """The paper's rows of the ledger. A what-if has none: it says nothing about the paper."""
        return () if self.what_if else self._compared

    @cached_property
    def answer(self) -> Answer:
        """Whether the paper's advice holds."""
        answer = self._call(self.conclude, Answer, "an Answer")
        return dataclasses.replace(answer, holds="what-if") if self.what_if else answer

    @cached_property
    def tables(self) -> dict[str, Table]:
        """Every table of the notebook, by the name of its file."""
        items = dict.fromkeys(result.item for result in self.results.values())
        others = self._call(self.analyses, dict, "a dict of Table")
        if not all(isinstance(table, Table) for table in others.values()):
            raise InputError(f"{place_of(self.analyses)}: analyses must return a dict of Table")
        tables: dict[str, Table] = {}
        compared = [(item, self.table(item)) for item in items]
        for title, table in [("inputs", self.input_table()), *compared, *others.items()]:
            name = re.sub(r"[^\w.-]+", "_", title.lower())[:60].strip("._") or "table"
            while name in tables:
                name += "_"
            tables[name] = table
        return tables

    def table(self, item: str) -> Table:
        """One of the paper's items in its own shape, printed and recomputed values together.

        Parameters
        ----------
        item : str
            Such as ``"Table 3"`` or ``"Text"``.

        Returns
        -------
        Table
        """
        claims = [claim for claim in self._compared if claim.printed.item == item]
        if not claims:
            raise InputError(f"{self.paper} has no item {item!r}")
        return claim_tables.side_by_side(claims, self.what_if)

    def input_table(self) -> Table:
        """The inputs with their meanings, and the values of a what-if."""
        return claim_tables.inputs(self.printed_inputs, self.inputs)

    def departures(self) -> Table:
        """Each assumption that departs from the paper or infers an input."""
        return self._unless_what_if(claim_tables.assumptions(self.claims))

    def remarks(self, verdict: str) -> Table:
        """The notes on the claims with one verdict.

        Parameters
        ----------
        verdict : str
            One of ``maintlab.claims.VERDICTS``.

        Returns
        -------
        Table
        """
        return self._unless_what_if(claim_tables.notes(self.claims, verdict))

    def verdicts(self) -> Table:
        """The count of each verdict, item by item."""
        return self._unless_what_if(claim_tables.counts(self.claims))

    def _unless_what_if(self, table: Table) -> Table:
        return claim_tables.NO_VERDICTS if self.what_if else table

    def _call(self, method: Callable[[], Returned], kind: type, wanted: str) -> Returned:
        """What one of the subclass's methods returns. A mistake in it gets its file and line."""
        try:
            with mistakes_located(self.folder):
                returned = method()
        except InputError as error:
            # Where a model refuses an argument that is named like an input, give that line too.
            name = str(error.__cause__).partition(" must ")[0]
            if self.what_if or not (name.isidentifier() and hasattr(self.inputs, name)):
                raise
            raise InputError(f"{error} (see {input_place(self._data, name)})") from error
        if not isinstance(returned, kind):
            raise InputError(f"{place_of(method)}: {method.__name__} must return {wanted}")
        return returned

    def _from_file(self, printed: dict[str, Any]) -> Inputs:
        """The printed inputs. A refusal gives the line of the input that it names."""
        if not dataclasses.is_dataclass(self.inputs_type):
            raise InputError(f"the inputs_type of {type(self).__name__} must be a dataclass")
        try:
            return make_inputs(self.inputs_type, printed)
        except InputError as error:
            named = (word for word in re.findall(r"[\w-]+", str(error)) if word in printed)
            name = next(named, None) if "lacks" not in str(error) else None
            place = input_place(self._data, name) if name else self._data / INPUTS
            raise InputError(f"{place}: {error}") from None
