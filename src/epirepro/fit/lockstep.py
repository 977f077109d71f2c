"""Let many optimisers share each batch of solves.

SciPy's optimisers ask for one point at a time, while the batch solver takes little longer for many
than for one. So each optimiser has a thread, and waits there until all the others have asked too.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from queue import SimpleQueue
from typing import TypeVar

import numpy as np

from epirepro.fit.prediction import Prediction
from epirepro.model.arrays import Array

Result = TypeVar("Result")
Predict = Callable[[Array], Prediction]


def in_lockstep(
    predict_all: Callable[[Array], list[Prediction]], tasks: Sequence[Callable[[Predict], Result]]
) -> list[Result]:
    """The result of each task. It does not depend on the order in which the threads run."""
    requests: SimpleQueue[tuple[int, Array] | None] = SimpleQueue()
    replies: list[SimpleQueue[Prediction | None]] = [SimpleQueue() for _ in tasks]

    def run(index: int) -> Result:
        def predict(point: Array) -> Prediction:
            requests.put((index, point))
            if (reply := replies[index].get()) is None:
                raise CancelledError
            return reply

        try:
            with np.errstate(all="ignore"):
                return tasks[index](predict)
        finally:
            requests.put(None)

    with ThreadPoolExecutor(len(tasks) or 1) as pool:
        try:
            futures = [pool.submit(run, index) for index in range(len(tasks))]
            running = len(tasks)
            while asked := dict(filter(None, [requests.get() for _ in range(running)])):
                order, running = sorted(asked), len(asked)
                answers = predict_all(np.array([asked[index] for index in order]))
                for index, answer in zip(order, answers, strict=True):
                    replies[index].put(answer)
        finally:
            for reply in replies:  # after an error or an interrupt, no thread is left waiting
                reply.put(None)
    return [future.result() for future in futures]
