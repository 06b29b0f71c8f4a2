"""Parse a binary file in a process of its own.

A damaged file can make a parser abort, or ask for more memory than there is. The file's bytes
go in on standard input, and JSON comes out. The process imports little, so that it starts at once.
"""

import contextlib
import importlib
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

_MEMORY = 2 * 2**30
_SECONDS = 120
_TOO_LARGE, _NOT_INSTALLED = 3, 4


def read_in_worker(module: str, data: bytes, limit: int) -> Any:
    """The result of ``read(data, limit)`` in a module of this package; None if that fails.

    Raises ``OverflowError`` if the file is over the limit, and ``ImportError`` if the parser is
    not installed.
    """
    command = [sys.executable, "-P", __file__, module, str(limit)]
    # Each of NumPy's threads would take address space from the limit.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_SECONDS, env=environment, check=False
        )
    except subprocess.TimeoutExpired:
        return None
    if done.returncode == _TOO_LARGE:
        raise OverflowError
    if done.returncode == _NOT_INSTALLED:
        raise ImportError(name=done.stdout.decode().strip())
    return None if done.returncode else json.loads(done.stdout)


def _main(module: str, limit: int) -> None:
    # The same copy of pumplib as the caller's, however that was found.
    if (root := str(Path(__file__).parents[3])) not in sys.path:
        sys.path.insert(0, root)
    try:
        parser = importlib.import_module(f"pumplib.sheets._grids.{module}")
    except ModuleNotFoundError as error:
        print(error.name)
        sys.exit(_NOT_INSTALLED)
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        result = parser.read(sys.stdin.buffer.read(), limit)
    except OverflowError:
        sys.exit(_TOO_LARGE)
    print(json.dumps(result, default=str))


if __name__ == "__main__":
    _main(sys.argv[1], int(sys.argv[2]))
