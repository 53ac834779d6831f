"""A method's notes, on their way between the model and its presolved and scaled form."""

import numpy as np

from sparselp.core.method import Notes, Order
from sparselp.driver.starts import Places, carried, grown, taken
from sparselp.presolve.prepared import Prepared


def applied(notes: Notes, prepared: Prepared) -> Notes:
    """For the prepared LP. The model may have grown since they were made."""
    midway = {gap: prepared.apply(grown(point, prepared.original)) for gap, point in notes.midway.items()}
    return Notes(midway, notes.order and _carried(notes.order, *prepared.lines))


def take_down(notes: Notes, made: Notes, prepared: Prepared) -> None:
    """Bring `notes` up to date with those that a run has `made` on the prepared LP."""
    notes.midway |= {gap: prepared.undo(point) for gap, point in made.midway.items()}
    if made.order is not None:
        (m, n), (rows, columns) = prepared.original.shape, prepared.lines
        notes.order = made.order._replace(rows=np.zeros(m), columns=np.zeros(n))
        notes.order.rows[rows], notes.order.columns[columns] = made.order.rows, made.order.columns


def rearranged(notes: Notes, rows: Places | None, columns: Places | None) -> Notes:
    midway = {gap: carried(point, rows, columns) for gap, point in notes.midway.items()}
    return Notes(midway, notes.order and _carried(notes.order, rows, columns))


def _carried(order: Order, rows: Places | None, columns: Places | None) -> Order:
    return order._replace(rows=taken(order.rows, rows, 0), columns=taken(order.columns, columns, 0))
