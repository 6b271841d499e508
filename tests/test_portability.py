"""The committed ledger does not depend on the locale, the time zone or the number of threads."""

import os
import subprocess
import sys
from pathlib import Path

LEDGER = Path(__file__).parents[1] / "data" / "processed" / "claims.csv"
# In the C locale with these switches, a file that is read without an encoding is read as ASCII.
ELSEWHERE = {
    "LC_ALL": "C",
    "LANGUAGE": "id_ID",
    "PYTHONCOERCECLOCALE": "0",
    "PYTHONUTF8": "0",
    "TZ": "WIB-7",
    "PYTHONHASHSEED": "7",
    "OMP_NUM_THREADS": "2",
    "OPENBLAS_NUM_THREADS": "2",
}
PROGRAM = """
import sys
from maintlab.claims import to_frame
from maintlab.papers import PAPERS, recompute
ledger = to_frame(claim for paper in PAPERS for claim in recompute(paper).claims)
ledger.to_csv(sys.stdout.buffer, index=False, encoding="utf-8", lineterminator="\\n")
"""


def test_ledger_is_the_same_elsewhere():
    output = subprocess.check_output([sys.executable, "-c", PROGRAM], env=os.environ | ELSEWHERE)
    assert output.decode() == LEDGER.read_text(encoding="utf-8")
