"""Draws each exercise for many students, and shows how their answers spread.

    python benchmarks/exercises.py [--students 500] [--course WORD] [--exercises NAME ...]

`shared` is the share of the class for whom another student's answer, picked at random, would be marked as right.
"""

import argparse
import time

import numpy as np
import pandas as pd

from srm_widgets.classroom.exercises import EXERCISES, case_of


def spread(name: str, students: int, course: str) -> pd.DataFrame:
    cases = [case_of(name, str(20_000 + k), course) for k in range(students)]
    rows, copied = {}, np.ones(students, bool)
    for question in cases[0].tasks:
        tasks = [case.tasks[question] for case in cases]
        answers = pd.Series([task.answer for task in tasks])
        assert all(task.mark(task.answer).is_right for task in tasks)
        shared = np.array([task.mark(tasks[k - 1].answer).is_right for k, task in enumerate(tasks)])
        copied &= shared
        rows[question] = {"distinct": answers.astype(str).nunique(), "shared": shared.mean()}
        rows[question] |= {"lowest": answers.min(), "highest": answers.max()} if answers.dtype == float else {}
    return pd.DataFrame(rows | {"all of them": {"shared": copied.mean()}}).T


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--students", type=int, default=500)
    parser.add_argument("--course", default="trial")
    parser.add_argument("--exercises", nargs="*", default=list(EXERCISES))
    options = parser.parse_args()
    for name in options.exercises:
        start = time.process_time()
        table = spread(name, options.students, options.course)
        print(f"{name}: {(time.process_time() - start) / options.students:.2f} s a case")
        print(table.to_string(na_rep="", float_format="{:.3g}".format), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
