"""Ctrl-C and other ends of the processes behind --jobs."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from tasep_algebra.support.workers import worker_count

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs process groups")


@contextmanager
def long_job(worked):
    """The command, once one of its workers has used so many seconds of processor time."""
    words = [f"0^{{{n}}} 1^9 2^9 3^9 4^9" for n in range(20, 32)]
    command = [sys.executable, "-m", "tasep_algebra", "weight", *words, "--q", "1/2"]
    process = subprocess.Popen(
        [*command, "--jobs", "2", "--limit", "steps=1e10"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    try:
        while process.poll() is None:
            for child in psutil.Process(process.pid).children():
                if "--multiprocessing-fork" in child.cmdline() and child.cpu_times().user >= worked:
                    yield process, child
                    return
            time.sleep(0.005)
        pytest.fail(process.stderr.read())
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("worked", [0.02, 0.6], ids=["while starting", "at work"])
def test_ctrl_c_ends_every_process_quietly(worked):
    with long_job(worked) as (process, _):
        os.killpg(process.pid, signal.SIGINT)
        # The workers share the pipe, so it closes only when all have ended.
        assert process.communicate(timeout=60)[1] == "" and process.returncode == 130


@pytest.mark.slow
@posix_only
def test_a_worker_that_is_killed_is_no_internal_error():
    with long_job(0.3) as (process, worker):
        worker.kill()
        message = process.communicate(timeout=60)[1]
        assert process.returncode == 3 and "a worker process was ended" in message
        assert "Traceback" not in message


def test_windows_gets_at_most_61_workers():
    assert [worker_count(jobs, "win32") for jobs in (2, 61, 62, 1024)] == [2, 61, 61, 61]
    assert worker_count(64, "linux") == 64
