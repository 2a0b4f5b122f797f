"""Solve a structure of real stones as a whole, for the vaults in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from sections.errors import SolverError
from sections.maths.geometry import Floats, unit
from sections.recognition.cells import NONE
from sections.recognition.structure import Structure
from sections.vaults.contacts import GROUND, Stones
from sections.vaults.flows import SLIGHT
from sections.vaults.results import Flow, Terms, Vault
from sections.vaults.search import Solver, limit_of
from sections.vaults.stones import Blocks


def on_their_stones(vaults: Sequence[Vault], stones: Stones, terms: Terms) -> list[Vault]:
    """All get the one factor, since they stand or fall with their walls and each other."""
    structure = vaults[0].structure
    bearings = structure.bearings
    loads = np.column_stack([bearings.points, bearings.weights])[structure.takedown.bearing_cells != NONE]
    near = np.all(np.abs(terms.loads[:, :3] - stones.centres.mean(axis=0)) < np.ptp(stones.centres, axis=0), axis=1)
    loads = np.vstack([loads, terms.loads[near]])
    blocks = Blocks(stones, terms.friction, loads, KDTree(stones.centres).query(loads[:, :3])[1])
    middles = np.array([vault.middle[:2] for vault in vaults])
    try:
        limit = limit_of(blocks.rows, terms.required_factor)
        solved = [replace(each, factor=limit.factor, stones=len(stones.weights), twin=id(stones)) for each in vaults]
        solved = [replace(each, problem=blocks, problem_factor=limit.factor) for each in solved]
        if limit.values is None:
            return solved
        points, grounded = blocks.points(1.0), blocks.pairs[:, 0] == GROUND
        outward = unit(points[:, :2] - middles[KDTree(middles).query(points[:, :2])[1]])
        costs = np.append(-(blocks.directions[:, :2] * outward).sum(axis=1) * grounded, [0, 0])
        rows, share = blocks.rows(1.0), 1.0
        if limit.factor >= 1 and (found := Solver().least(rows, costs + _unwedging(costs))):
            values, slack = found.values, costs + _unwedging(costs) + found.duals @ rows.terms
        else:
            values, slack, share = limit.values, 0 * costs, 1 / limit.factor
        shaking = blocks.seismic_coefficient() if limit.factor >= 1 else None
    except SolverError as error:
        return [replace(each, failure=str(error)) for each in vaults]
    places, forces = _resultants(blocks, values, share)
    reactions, flow = _reactions(structure, stones, places, forces), _flow(blocks, places, forces, slack)
    nearest = KDTree(middles).query(reactions[:, 0, :2])[1]
    return [
        replace(
            each, seismic_coefficient=shaking, reactions=reactions[nearest == index], flow=flow, stands_alone=share == 1
        )
        for index, each in enumerate(solved)
    ]


def _unwedging(costs: Floats) -> Floats:
    """A small cost on every force: stones wedged tight for no reason would have a friction that nothing gives them."""
    return np.append(np.full(len(costs) - 2, SLIGHT), [0, 0])


def _resultants(blocks: Blocks, values: Floats, share: float) -> tuple[Floats, Floats]:
    """For each contact, where its force acts, and that force in kN on its second stone."""
    sizes = values[:-2].clip(1e-12) * blocks.unit

    def summed(terms: Floats) -> Floats:
        return np.column_stack([np.bincount(blocks.contact_of, sizes * column) for column in terms.T])

    return summed(blocks.points(share)) / summed(np.ones((len(sizes), 1))), summed(blocks.directions)


def _reactions(structure: Structure, stones: Stones, places: Floats, forces: Floats) -> Floats:
    """One for each stone on the ground, or for each pier."""
    own = np.flatnonzero([each.stones[0] == GROUND for each in stones.contacts])
    course = next(each for each in structure.stack.courses if each.bodies)
    feet = course.body_at(places[own, :2]) if len(course.bodies) >= 4 else np.arange(len(own))
    sets = [own[feet == foot] for foot in np.unique(feet)]
    return np.array(
        [[np.average(places[s], axis=0, weights=forces[s, 2].clip(1e-9)), forces[s].sum(axis=0)] for s in sets]
    )


def _flow(blocks: Blocks, places: Floats, forces: Floats, slack: Floats) -> Flow:
    """A stroke along each contact's force, as long as its stone is wide."""
    contacts, sizes = blocks.stones.contacts, np.linalg.norm(forces, axis=1)
    loaded = sizes > SLIGHT * sizes.max()
    reaches = np.linalg.norm(places - blocks.stones.centres[[each.stones[1] for each in contacts]], axis=1)
    strokes = (forces * (reaches / sizes)[:, None])[:, None] * np.array([[-1], [1]])
    # A corner opens if every edge of its pyramid would.
    corner_opens = (slack[:-2] > 2 * SLIGHT).reshape(-1, 8).all(axis=1)
    opening = np.bincount(blocks.contact_of[::8], corner_opens) / np.bincount(blocks.contact_of[::8])
    along = np.array([each.frame[2] * np.ptp(each.corners @ each.frame[2]) / 2 for each in contacts])
    cracks = (places[:, None] + along[:, None] * np.array([[-1], [1]]))[opening == 1]
    return Flow((places[:, None] + strokes)[loaded], sizes[loaded], places[loaded & (opening > 0)], cracks)
