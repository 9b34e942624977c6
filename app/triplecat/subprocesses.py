"""Runs one of the package's modules in a child process, with a connection to it.

Unlike `multiprocessing`, it neither forks a process that has threads nor imports the caller's
`__main__` again, so it is safe in any program that uses the library.
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from multiprocessing import Pipe
from multiprocessing.connection import Connection


class Subprocess:
    """A child process that runs a module, and the connection to it."""

    def __init__(self, module: str, descriptors: Sequence[int] = ()) -> None:
        self.connection, far_end = Pipe()
        with far_end:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", module, str(far_end.fileno())],
                pass_fds=[far_end.fileno(), *descriptors],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                # Ctrl-C goes to the parent, which ends its children in good order.
                # In a session of its own, Linux would also disregard its priority.
                process_group=0,
            )

    def stop(self) -> str:
        """Ends the process, and returns what it wrote to standard error."""
        if self.connection.closed:
            return ""
        self.process.kill()
        self.connection.close()
        return self.process.communicate()[1].decode(errors="replace").strip()


def connection_to_parent() -> Connection:
    """Opens the child's end of the connection."""
    return Connection(int(sys.argv[1]))
