import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from synth.batch.answer import Answer
from synth.batch.run import solve_all
from synth.batch.tasks import Task
from synth.batch.workers import Workers, local_workers

# The textbook pair of ME 308, example 5.4, at so many speeds that a run can be caught in the middle.
HEAD = "kind,power,rpm,teeth,method,strength\n"
ROWS = [f"gear-pair,1.2,{rpm},18/27,lewis,180\n" for rpm in range(400, 500)]


def tasks(specs):
    return (Task(row, "", (), str(row), partial(str, spec)) for row, spec in enumerate(specs))


def test_only_a_few_problems_are_in_hand_at_once():
    taken = []
    with ThreadPoolExecutor(2) as executor:
        feed = (taken.append(task) or task for task in tasks(range(50)))
        answers = solve_all(feed, Workers(executor, 2), work=lambda spec: Answer("solved", True, spec))
        in_hand = [len(taken) - done for done, _ in enumerate(answers)]
    assert len(in_hand) == 50
    assert max(in_hand) == 4


def test_a_worker_that_dies_fails_only_its_own_problem():
    # A worker can import `eval`, which it cannot do with a function of this file.
    fine = "__import__('synth.batch.answer').batch.answer.Answer('solved', True, '')"
    with local_workers(1) as workers:
        answers = solve_all(tasks([fine, "__import__('os')._exit(1)", fine, fine]), workers, work=eval)
        by_row = {task.row: answer for task, answer in answers}
    assert [by_row[row].status for row in range(4)] == ["solved", "failed", "solved", "solved"]
    assert "most likely because it ran out of memory" in by_row[1].message


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
def test_a_run_survives_ctrl_c_and_a_kill_and_leaves_no_worker(tmp_path):
    table, out = tmp_path / "t.csv", tmp_path / "out.jsonl"
    table.write_text(HEAD + "".join(ROWS))
    line = [sys.executable, "-m", "synth", "batch", table, "--out", out, "--jobs", "2"]

    def count():
        return out.read_bytes().count(b"\n") if out.exists() else 0

    for send, number, code in [(os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGKILL, -signal.SIGKILL)]:
        before = count()
        run = subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True)
        while count() <= before and run.poll() is None:
            time.sleep(0.005)
        send(run.pid, number)
        # Workers hold these pipes too, so they close only when the last worker has gone.
        _, errors = run.communicate(timeout=60)
        assert run.returncode == code
        assert b"Traceback" not in errors
        assert before < count() < len(ROWS)
    subprocess.run(line, check=True, capture_output=True)
    records = map(json.loads, out.read_text().splitlines())
    assert [record["result"]["spec"]["rpm"] for record in records] == list(range(400, 500))
