"""Feed a batch's problems to workers, a few at a time, so that memory does not grow with their number."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait

from synth.batch.answer import Answer, answer
from synth.batch.tasks import Task
from synth.batch.workers import Workers
from synth.input.spec import Spec

_QUEUED_PER_WORKER = 2
_POLL_SECONDS = 0.1


def solve_all(
    tasks: Iterable[Task],
    workers: Workers,
    stopped: Callable[[], bool] = lambda: False,
    work: Callable[[Spec], Answer] = answer,
) -> Iterator[tuple[Task, Answer]]:
    """Each task with its answer, as they finish. Once `stopped` says so, unfinished ones are given up.

    Raises `WorkersLost` if the rest cannot be answered.
    """

    def outcomes(waiting: Iterator[Task], per_worker: int) -> Iterator[tuple[Task, Answer | BaseException]]:
        running: dict[Future[Answer], Task] = {}
        while not stopped():
            if len(running) < max(1, per_worker * workers.count) and (task := next(waiting, None)):
                try:
                    running[workers.executor.submit(work, task.spec())] = task
                except Exception as error:
                    workers.check()
                    yield task, error
            elif not running:
                return
            else:
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    error_or_none = CancelledError() if future.cancelled() else future.exception()
                    if error_or_none:
                        workers.check()  # a problem is not to blame for the loss of the workers
                    yield running.pop(future), error_or_none or future.result()
                workers.check()

    suspects: list[Task] = []
    for task, outcome in outcomes(iter(tasks), _QUEUED_PER_WORKER):
        if isinstance(outcome, BrokenExecutor):
            suspects.append(task)
        else:
            yield task, _as_answer(outcome)
    # A worker that dies takes every problem in hand with it. One at a time, only the cause fails again.
    for task, outcome in outcomes(iter(suspects), 0):
        yield task, _as_answer(outcome)


def _as_answer(outcome: Answer | BaseException) -> Answer:
    return outcome if isinstance(outcome, Answer) else Answer.from_error(outcome)
