"""Runs one job: `python -m pipeline.job TASK OUTPUT...` calls the `main` of the task's module.

In a local run the job is handed to pipeline.server, which has paid for the imports already.
"""

import gc
import json
import os
import socket
import sys
import time
from importlib import import_module

SERVER = "KERNELIPM_JOB_SERVER"  # the variable that holds the path of the server's socket


def run(task: str, *outputs: str) -> None:
    from pathlib import Path

    from pipeline.guard import reporting

    module, keywords, _ = json.loads(task)
    print(task, flush=True)
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    with reporting():
        import_module(module).main(*map(Path, outputs), **keywords)
    print(f"{time.process_time():.1f} CPU seconds", flush=True)
    gc.freeze()  # spares the last collection, at exit


def _hand_over(arguments: list[str]) -> int | None:
    """The job's exit status, or None if there is no server."""
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[SERVER])
        except (KeyError, OSError):
            return None
        socket.send_fds(connection, [b"\n"], [1, 2])
        connection.sendall(json.dumps([arguments, os.getcwd(), dict(os.environ)]).encode() + b"\n")
        if reply := connection.recv(1):
            return reply[0]
    print("kernelipm: the job was killed; it may have run out of memory", file=sys.stderr)
    return 2


if __name__ == "__main__":
    status = _hand_over(sys.argv[1:])
    if status is None:
        run(*sys.argv[1:])
    sys.exit(status)
