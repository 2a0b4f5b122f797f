"""Arches, systems, domes and walls of stones, each from a mesh through the whole pipeline."""

import numpy as np
from shapely import box

import intrados
from tests import shapes
from tests.validation.row import Row, within

TITLE = "Masonry sections"
NOTE = (
    "Each outline is a one-piece mesh, turned 37° and 10 km from the origin, with no plane given. “Rigid blocks” is "
    "an independent calculation on radial joints and level beds, at 20 kN/m³, friction 0.75 and 1 m of width. Systems "
    "may lie from 10 % below it to 3 % above, since joints through junctions are a choice. The least thicknesses are "
    "the ring's t/R divided by its geometric factor. The non-associative values of the walls are quoted second-hand, "
    "and such solutions are not unique."
)
BLOCKS = "Rigid blocks"
QUANTITIES = ("geometric factor", "seismic coefficient (g)", "weight (kN)", "least thrust (kN)", "greatest thrust (kN)")
# name: the outline, whether it is a system, and the expected QUANTITIES
OUTLINES = {
    "Semicircle, t/R 0.25": (shapes.arch(7.0, 3.5, 1.0), False, (2.3213, 0.4058, 251.3147, 33.9079, 69.6617)),
    "Semicircle, t/R 0.15": (shapes.arch(7.4, 3.7, 0.6), False, (1.3952, 0.1444, 150.7888, 26.5203, 34.2268)),
    "Semicircle, t/R 0.12": (shapes.arch(7.52, 3.76, 0.48), False, (1.1165, 0.0461, 120.631, 23.0195, 24.9732)),
    "Semicircle, t/R 0.1075": (shapes.arch(7.57, 3.785, 0.43), False, (1.0004, 0.0002, 108.0653, 21.3553, 21.3612)),
    "Semicircle, t/R 0.10": (shapes.arch(7.6, 3.8, 0.4), False, (0.9306, None, 100.5259, None, None)),
    "Pointed arch": (shapes.arch(6, 5.196, 0.45), False, (1.8155, 0.1169, 119.6453, 11.8534, 15.4263)),
    "Portal": (shapes.portal(5, 0.5, 1.2, 4), True, (1.5056, 0.1073, 278.3894, 13.9614, 21.1841)),
    "Portal on thin piers": (shapes.portal(5, 0.5, 0.55, 4), True, (0.6774, None, 174.3894, None, None)),
    "Arcade of three": (shapes.arcade(3, 4, 0.45, 1, 1.4, 3), True, (1.8796, 0.2244, 476.6929, 9.6324, 16.0828)),
    "Nave with flyers": (
        shapes.nave(9, 6.5, 0.8, 1.3, 14, 4, 0.6, 2.2, 4),
        True,
        (1.7341, 0.0739, 2092.2766, 32.7422, 47.0751),
    ),
}


def _bond(stones, count, start=0):
    """Courses of running bond, the even ones beginning with a half stone."""
    return [[1] * stones if index % 2 else [0.5, *[1] * (stones - 1), 0.5] for index in range(start, start + count)]


_TWO_DOORS = [[1, -1, 1, -1, 1], [0.5, 0.5, -1, 0.5, 0.5, -1, 0.5, 0.5]] * 2 + [[1, -1, 1, -1, 1]]
_ONE_WINDOW = [[1, -1, 1], [0.5, 0.5, -1, 0.5, 0.5]] * 2 + [[1, -1, 1]]
_TWO_WINDOWS = [[0.5, 1, -1, 1, 1, -1, 1, 0.5], [1, 0.5, -1, 0.5, 1, 0.5, -1, 0.5, 1]] * 2
_TWO_WINDOWS += _TWO_WINDOWS[:1]
# Ferris and Tin-Loi's number: the courses, the associative value and the non-associative one
WALLS = {
    1: (_bond(5, 6), 0.64286, 0.63898),
    2: (_bond(5, 10), 0.58, 0.55742),
    4: (_bond(5, 3) + _TWO_DOORS + _bond(5, 3), 0.33195, 0.26374),
    5: ((_bond(3, 3) + _ONE_WINDOW) * 2 + _bond(3, 3), 0.23964, 0.20863),
    6: (_bond(7, 4) + _TWO_WINDOWS + _bond(7, 3, 1) + _TWO_WINDOWS + _bond(7, 4, 1), 0.34782, 0.29577),
}


def cases(folder):
    return [*_outlines(folder), *_least_thicknesses(folder), *_stones(folder), *_free_wall(folder)]


def _section(folder, *meshes, material=None, **options):
    study = folder / "study.toml"
    study.write_text(f"[material]\n{material or ''}\n")
    path = shapes.save_obj(folder / "case.obj", *meshes)
    return intrados.analyse(path, study=study, **options).to_dict()["sections"][0]


def _outlines(folder):
    for name, (outline, is_system, expected) in OUTLINES.items():
        section = _section(folder, shapes.placed(shapes.prism(outline), 37, (4000, -9000, 120)))
        arch = section["members"][0]
        obtained = [section[key] for key in ("geometric_factor", "seismic_coefficient", "weight_kN")]
        obtained += [arch["thrust_min_kN"], arch["thrust_max_kN"]]
        for index, (quantity, wanted, value) in enumerate(zip(QUANTITIES, expected, obtained, strict=True)):
            if wanted is None:
                continue
            if is_system and index < 2:
                yield Row(name, quantity, BLOCKS, wanted, value, 0.1 * wanted, 0.03 * wanted)
            else:
                share = 0.05 if is_system and index > 2 else 0.01
                yield within(name, quantity, BLOCKS, wanted, value, share=share, amount=0.003 * (index == 1))


def _least_thicknesses(folder):
    for half_embrace, least in ((60, 0.02285), (70, 0.04126), (80, 0.06865)):
        thickness = 5 * 1.5 * least
        ring = shapes.ring(5 - thickness / 2, thickness, 90 - half_embrace, 90 + half_embrace)
        factor = _section(folder, shapes.prism(ring))["geometric_factor"]
        yield within(f"Segment of ±{half_embrace}°", "least t/R", BLOCKS, least, 1.5 * least / factor, share=0.01)
    factor = _section(folder, shapes.revolved(shapes.ring(4.85, 0.3, 0, 90, 60)))["geometric_factor"]
    yield within("Hemisphere", "least t/R", "Nodargi and Bisegna", 0.04284, 0.06 / factor, share=0.02)


def _stones(folder):
    stones = map(shapes.prism, shapes.voussoirs(9.25, 1.5, 7, 157.5 / 2, facets=24))
    section = _section(folder, *stones, material="friction = 10", units="m")
    yield within("Seven voussoirs", QUANTITIES[1], "Oppenheim", 0.37, section["seismic_coefficient"], amount=0.0005)
    for number, (courses, associative, lower) in WALLS.items():
        stones = map(shapes.prism, shapes.coursed_wall(courses))
        section = _section(folder, *stones, material="friction = 0.65", planes="y=0.5", units="m", up="z")
        name, plain = f"Wall {number}", section["seismic"]["right"]["associative_coefficient"]
        yield within(name, "associative (g)", "Ferris and Tin-Loi", associative, plain, amount=0.00005)
        source = "Gilbert, Casapulla and Ahmed"
        yield within(name, "non-associative (g)", source, lower, section["seismic_coefficient"], share=0.1)


def _free_wall(folder):
    section = _section(folder, shapes.prism(box(0, 0, 1, 10), 0, 6), units="m", up="z")
    yield within(
        "Free wall, 1 × 10 m", QUANTITIES[1], "b / h", np.divide(1, 10), section["seismic_coefficient"], share=0.002
    )
