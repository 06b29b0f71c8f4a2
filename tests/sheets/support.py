"""What the tests of the reader share."""

import numpy as np

from pumplib.lab.intake import reduce_sheet
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.questions import SheetError


def curves(path, **options):
    """Each run's flows (m³/h) and heads (m), by the label that ends its id."""
    intakes = reduce_sheet(path, SheetOptions(**options))
    return {
        each.sheet.part: (
            np.round(each.run.points.flow * 3600, 2).tolist(),
            np.round(each.run.points.head, 2).tolist(),
        )
        for each in intakes
    }


def heads(path, **options):
    return {part: head for part, (_, head) in curves(path, **options).items()}


def questions(path, **options):
    try:
        reduce_sheet(path, SheetOptions(**options))
    except SheetError as error:
        return error.questions
    raise AssertionError("The sheet was read with no question.")


def first_answers(path, **options):
    return [question.answers[0].flag for question in questions(path, **options)]


def after_one_round(path):
    """The runs, once each question has had its first answer."""
    options = SheetOptions()
    for question in questions(path):
        options = question.answers[0].applied_to(options)
    return reduce_sheet(path, options)
