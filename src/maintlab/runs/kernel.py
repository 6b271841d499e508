"""A Jupyter kernel in this interpreter, untouched by the user's kernels, profiles and styles."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jupyter_client.client import KernelClient
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import KernelManager

_USER_SETTINGS = ("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE")
# Kernels run side by side, so each takes one core unless the user says otherwise.
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_LONGEST_SOCKET_FOLDER = 85


class _ThisInterpreter(KernelSpecManager):
    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        # -P: a file such as random.py in the working folder must not hide the standard library.
        launch = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=[*launch, "--HistoryManager.enabled=False"], language="python")


class Kernel(KernelManager):
    """A kernel that keeps its client, which papermill opens but leaves to the owner to close."""

    opened: KernelClient | None = None

    def client(self, **options: Any) -> Any:
        self.opened = super().client(**options)
        return self.opened

    def kill(self) -> None:
        """End the process from any thread; the kernel's own thread finds it dead and tidies up."""
        if process := getattr(self.provisioner, "process", None):
            process.kill()


@contextmanager
def running_kernel(cwd: Path, environment: Mapping[str, str]) -> Iterator[Kernel]:
    """A started kernel, which is killed on leaving the block in any way."""
    with tempfile.TemporaryDirectory(prefix="maintlab-", ignore_cleanup_errors=True) as folder:
        home = Path(folder)
        (home / "matplotlibrc").touch()
        # Sockets in a private folder cannot clash over a port, and no other user can reach them.
        private = os.name == "posix" and folder.isascii() and len(folder) <= _LONGEST_SOCKET_FOLDER
        kernel = Kernel(
            kernel_spec_manager=_ThisInterpreter(),
            client_class="jupyter_client.asynchronous.AsyncKernelClient",
            connection_file=str(home / "kernel.json"),
            **({"transport": "ipc", "ip": str(home / "socket")} if private else {}),
        )
        try:
            kernel.start_kernel(
                cwd=str(cwd),
                env=_environment(home) | dict(environment),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            yield kernel
        finally:
            if kernel.has_kernel:
                kernel.shutdown_kernel(now=True)
            if kernel.opened:
                kernel.opened.stop_channels()


def _environment(home: Path) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name not in _USER_SETTINGS}
    if folders := inherited.get("PYTHONPATH"):
        inherited["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, folders.split(os.pathsep)))
    own = {"IPYTHONDIR": str(home), "MATPLOTLIBRC": str(home), "PYTHONHASHSEED": "0"}
    return dict.fromkeys(_THREAD_COUNTS, "1") | inherited | own
