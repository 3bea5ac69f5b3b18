"""Exercises with a simulated data set for each student, checks that give hints, and an answer key."""

from srm_widgets.classroom.exercises import answer_key, exercise

__all__ = ["answer_key", "exercise"]
