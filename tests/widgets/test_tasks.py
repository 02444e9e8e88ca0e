import subprocess
import sys
import threading

from qtpy.QtCore import QObject

from fracscope import InputError
from fracscope.widgets._tasks import TaskRunner


def test_jobs_run_in_turn_off_the_gui_thread_and_fail_in_one_sentence(qtbot):
    owner, outcomes = QObject(), []
    runner = TaskRunner(owner)

    def refuse(progress):
        raise InputError("No.")

    for work in (lambda _: threading.current_thread(), refuse, lambda _: 1 / 0):
        runner.start("Working", work, outcomes.append, outcomes.append)
    qtbot.waitUntil(lambda: runner.current is None)
    assert outcomes[0] is not threading.main_thread()
    assert outcomes[1] == "No."
    assert "ZeroDivisionError" in outcomes[2]
    assert runner.wait_for("Adding", lambda _: 1 + 1) == 2


def test_closing_the_window_stops_a_job_that_would_never_end(qapp):
    script = """
import time, napari
from qtpy.QtCore import QTimer
from fracscope.plugin._window import new_window

def endless(progress):
    while True:
        progress(0.5, "Working")
        time.sleep(0.01)

dock = new_window()
dock.scene.tasks.start("Working", endless, print, print)
QTimer.singleShot(300, dock.scene.viewer.close)
napari.run()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
