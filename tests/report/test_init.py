import subprocess
import sys


def test_tab_completion_offers_the_modules_before_they_are_loaded():
    script = """
import sys
import maintlab as ml
assert {"exercises", "explore", "plan", "plots", "tables"} <= set(dir(ml.report))
assert "importlib" not in dir(ml.report) and "numpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
