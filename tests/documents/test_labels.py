import itertools

import numpy as np
import shapely

from bridge.writers.drawing.labels import Label, Room, boxes_round


def test_a_crowd_of_labels_keeps_off_each_other_the_symbols_and_the_leaders():
    random = np.random.default_rng(1)
    symbols = boxes_round(random.uniform(0, 500, (60, 2)), 3)
    labels = [Label(at, [[f"A{n} arch"], [f"A{n}"]]) for n, at in enumerate(random.uniform(20, 480, (150, 2)))]
    placed = Room((0, 0, 500, 500), taken=tuple(symbols)).place(labels)
    boxes = [shapely.box(*each.box) for each in placed]
    assert len(placed) > 120 and shapely.box(0, 0, 500, 500).covers(shapely.union_all(boxes))
    assert not shapely.union_all(boxes).intersects(shapely.union_all(shapely.box(*np.transpose(symbols))))
    for (earlier, first), (later, second) in itertools.combinations(zip(placed, boxes, strict=True), 2):
        assert not first.intersects(second) and not shapely.LineString(earlier.leader).intersects(second)
        is_beside = first.distance(shapely.Point(later.label.anchor)) < 3
        assert is_beside or not shapely.LineString(later.leader).intersects(first)


def test_a_label_leaves_the_masonry_if_it_can_and_covers_it_if_it_must():
    label = Label(np.array([250.0, 250]), [["P1 pier"]])
    pier, wall = shapely.box(220, 0, 280, 500), shapely.box(0, 0, 500, 500)
    [beside], [upon] = (Room((0, 0, 500, 500), (shape,)).place([label]) for shape in (pier, wall))
    assert 0 < pier.distance(shapely.box(*beside.box)) < 15
    assert shapely.box(*upon.box).distance(shapely.Point(label.anchor)) < 5
