"""The help that a wall gets from stouter masonry along it, by arching in its own thickness.

Arching over a length L pushes along the wall by q L² / 8t, which only friction on the beds resists. A wall of weight w
per metre can therefore hand on a push of q = 4 μ w t / L between two holds, and a quarter of that to one.
"""

import math
from dataclasses import replace

import numpy as np
import shapely

from sections.blocks.assembly import Assembly, Masses
from sections.maths.geometry import as_point
from sections.recognition.bays import Bay, Restraint
from sections.stability.actions import Action, Force
from sections.verdicts import REQUIRED_FACTOR

SLENDEREST_ARCH = 20  # length over thickness: a flatter one deflects too far to have a margin


def restraint_actions(bay: Bay, assembly: Assembly, masses: Masses, friction: float) -> tuple[tuple[Action, ...], ...]:
    """Those that count for the factor, and those of last resort. A wall's friction serves only its best restraint."""
    thicknesses = {each: _thickness(bay, each) for each in bay.restraints}
    actions = {each: _action(bay, each, assembly, masses, friction * thicknesses[each]) for each in bay.restraints}
    # Cuts that stand for each other find one springing at slightly different points.
    places = {
        each: next(other for other in bay.restraints if _is_same_place(each, other, thicknesses[each]))
        for each in bay.restraints
    }
    sure, unsure = {}, {}
    for each in (ranked := sorted(actions, key=lambda each: actions[each].high)):
        # To count for the factor, the arch in plan must itself keep to the middle of the wall.
        if each.has_margin and each.clear <= SLENDEREST_ARCH * thicknesses[each]:
            sure[places[each]] = replace(actions[each], high=actions[each].high / REQUIRED_FACTOR)
    for each in ranked:
        spare = actions[each].high - (sure[places[each]].high if places[each] in sure else 0.0)
        if spare > 0:
            unsure[places[each]] = replace(actions[each], name=f"last {actions[each].name}", high=spare)
    return tuple(sure.values()), tuple(unsure.values())


def _is_same_place(first: Restraint, second: Restraint, thickness: float) -> bool:
    return first.sense == second.sense and math.dist(first.point, second.point) <= max(thickness / 2, 0.01)


def _thickness(bay: Bay, restraint: Restraint) -> float:
    outline, (u, z) = bay.section.outline, restraint.point
    left, bottom, right, _ = outline.bounds
    levels = bottom + (z - bottom) * np.array([0.5, 0.75, 0.95])
    beds = [shapely.get_parts(outline & shapely.LineString([(left, level), (right, level)])) for level in levels]
    thickness = min((min(each, key=shapely.Point(u, z).distance).length for each in beds if len(each)), default=0.0)
    # A wall that bows outward has that much less room for an arch.
    thickness -= restraint.clear**2 * bay.sweep.curvature / (2 * restraint.holds**2)
    return max(float(thickness), 0.0)


def _action(bay: Bay, restraint: Restraint, assembly: Assembly, masses: Masses, grip: float) -> Action:
    """`grip` is the friction times the wall's thickness."""
    u, z = restraint.point
    under = np.array([u - restraint.sense * 10 * bay.section.tolerance, z - 20 * bay.section.tolerance])
    crowns, places = np.array([arch.apex[0] for arch in bay.section.arches]), masses.centres[:, 0]
    own = (places > crowns[crowns < u].max(initial=-np.inf)) & (places < crowns[crowns > u].min(initial=np.inf))
    capacity = restraint.holds**2 * grip * masses.weights[own].sum() / restraint.clear
    force = Force(int(assembly.nearest_blocks(under[None])[0]), as_point(under), (float(restraint.sense), 0.0))
    return Action(f"arching at {u:.3f}, {z:.3f}, {restraint.sense}", (force,), 0.0, float(capacity))
