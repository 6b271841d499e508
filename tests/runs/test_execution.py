import gc
import json
import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import psutil
import pytest

from maintlab import InputError, NoAnswerError
from maintlab.runs.execution import Job, NotebookError, execute_notebook, execute_notebooks
from maintlab.runs.notebooks import notebook_bytes, take_warnings

SLIDERS = """
from maintlab.report.explore import explore
from maintlab.report.plots.lines import plot_lines
def plot(slope=2):
    return plot_lines([0, 1], {"line": [0, slope]}, title="Line", xlabel="x", ylabel="y")
explore(plot, slope=(1, 5, 1))
"""


def printed(notebook):
    return notebook.cells[-1].outputs[0].text.strip()


def hanging(pid_file):
    return f"import os, time\nopen({str(pid_file)!r}, 'w').write(str(os.getpid()))\ntime.sleep(600)"


def waiting_for(file):
    path = repr(str(file))
    return f"import os, time\nwhile not (os.path.exists({path}) and open({path}).read()): pass"


def test_a_run_leaves_nothing_open(notebook_file):
    gc.collect()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResourceWarning)
        execute_notebooks([Job(notebook_file("x = 1"))] * 2, workers=1)
        gc.collect()
    assert [str(each.message) for each in caught if each.category is ResourceWarning] == []


def test_warnings_leave_the_notebook_and_come_once_without_paths(notebook_file):
    warn = "warnings.warn('no font: 2'); print('kept')"
    other = "warnings.warn('overflow', RuntimeWarning); print('plain', file=sys.stderr)"
    notebook = execute_notebook(notebook_file("import sys, warnings", warn, other, f"{warn};"))
    assert take_warnings(notebook) == ["no font: 2", "overflow", "plain"]
    assert [output.text for cell in notebook.cells for output in cell.outputs] == ["kept\n"] * 2


def test_parameters_stay_data(notebook_file):
    values = ['"); raise SystemExit #\\', "é 工場 \n{x} $y", (1, 2.5), Path('a"b'), {"k": None}]
    path = notebook_file("values = []  # a = b", "import json; print(json.dumps(values))")
    steps = []
    notebook = execute_notebook(path, {"values": values}, progress=lambda *at: steps.append(at))
    assert json.loads(printed(notebook)) == [*values[:2], [1, 2.5], 'a"b', {"k": None}]
    assert steps == [(1, 3), (2, 3), (3, 3)]


def test_unknown_parameter_is_refused(notebook_file):
    with pytest.raises(InputError, match="no parameter 'z'; it has x, y"):
        execute_notebook(notebook_file("x = 1\ny: float = 2"), {"z": 1})


def test_two_runs_give_the_same_bytes_and_a_static_figure(notebook_file):
    job = Job(notebook_file("x = 1", "print({'a', 'b', 'c', 'd'})", SLIDERS), {"x": 2})
    first, second = execute_notebooks([job, job], workers=2)
    assert notebook_bytes(first) == notebook_bytes(second)
    assert set(first.cells[-1].outputs[0].data) == {"image/png", "text/plain"}
    for trace in ("pabrik", "papermill", "model_id", sys.version.split()[0]):
        assert trace.encode() not in notebook_bytes(first)


def test_the_users_kernels_and_settings_are_ignored(notebook_file, tmp_path, monkeypatch):
    settings = {
        "kernels/python3/kernel.json": json.dumps({"argv": ["false"], "display_name": "Other"}),
        "profile_default/startup/spoil.py": "spoiled = True",
        "startup.py": "spoiled = True",
        "matplotlibrc": "lines.linewidth: 9",
    }
    for name, text in settings.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    for variable in ("JUPYTER_PATH", "IPYTHONDIR", "MATPLOTLIBRC"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "startup.py"))
    monkeypatch.setenv("MPLBACKEND", "none such")
    path = notebook_file(
        "import sys, matplotlib",
        "print(sys.prefix, 'spoiled' in dir(), matplotlib.rcParams['lines.linewidth'])",
    )
    (path.parent / "random.py").write_text("raise ImportError")
    assert printed(execute_notebook(path)) == f"{sys.prefix} False 1.5"


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        ("import maintlab; raise maintlab.InputError('row 3')", InputError, "^row 3$"),
        ("import maintlab; raise maintlab.NoAnswerError('none')", NoAnswerError, "^none$"),
        ("import os; os._exit(1)", NotebookError, "sample.ipynb: its kernel stopped"),
        ("raise SystemExit", NotebookError, "sample.ipynb exited before"),
    ],
)
def test_errors_come_back(notebook_file, source, error, message):
    with pytest.raises(error, match=message):
        execute_notebook(notebook_file("x = 1", source, "x"))


def test_a_failure_is_named_and_ends_the_other_kernels(notebook_file, tmp_path):
    pid_file = tmp_path / "pid"
    slow = notebook_file(hanging(pid_file), name="slow.ipynb")
    broken = notebook_file(waiting_for(pid_file), "1 / 0", name="broken.ipynb")
    with pytest.raises(NotebookError, match=r"broken\.ipynb failed at code cell 2: ZeroDivision"):
        execute_notebooks([Job(slow), Job(broken), Job(slow)], workers=2)
    assert not psutil.pid_exists(int(pid_file.read_text()))


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_kernel_and_no_files(notebook_file, tmp_path, stop):
    pid_file, scratch = tmp_path / "pid", tmp_path / "scratch"
    scratch.mkdir()
    program = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from maintlab.runs.execution import execute_notebook; execute_notebook(sys.argv[1])"
    )
    words = [sys.executable, "-c", program, notebook_file(hanging(pid_file))]
    with subprocess.Popen(words, env=os.environ | {"TMPDIR": str(scratch)}) as process:
        while process.poll() is None and not (pid_file.exists() and pid_file.read_text()):
            time.sleep(0.05)
        process.send_signal(stop)
        assert process.wait(60) != 0
    assert not psutil.pid_exists(int(pid_file.read_text()))
    assert list(scratch.iterdir()) == []
