import numpy as np

from glpea_io.writers.labels import Label, along, placed

PLOT, HALF = (400, 300), np.array([33, 7.5])


def centres(places):
    """In pixels, of labels of eleven letters at size 12."""
    return np.array(
        [at * PLOT + np.array(side) * (HALF + distance) for at, *side, distance in places]
    )


def test_labels_keep_apart_and_inside():
    crowd = [Label("Ten letters", np.array([[0.97, 0.03]]))] * 3
    found = centres(placed(crowd, np.empty((0, 2)), PLOT, 12))
    assert ((found >= HALF) & (found <= PLOT - HALF)).all()
    apart = (np.abs(found[:, None] - found) >= 2 * HALF).any(axis=2)
    assert (apart == ~np.eye(3, dtype=bool)).all()


def test_the_label_of_a_line_moves_along_it_to_where_there_is_room():
    line = along(np.array([[1, 0.5], [0, 0.5]]))
    blot = np.mgrid[0.6:1:0.02, 0:1:0.02].reshape(2, -1).T
    ((x, y),) = centres(placed([Label("Ten letters", line)], np.vstack([line, blot]), PLOT, 12))
    assert x + HALF[0] < 0.6 * PLOT[0]
    assert HALF[1] < abs(y - 150) < 20
