"""The spread of each vault: of its shell, with its piers or with the sections that carry it. Twins are solved once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sections.cases.results import SectionResult
from sections.confidence.faces import THICKER, Knot
from sections.confidence.search import PAST, Search
from sections.confidence.sections import SectionSpreads
from sections.confidence.shells import moved_network, moved_stones, moved_vaulting
from sections.confidence.spread import Dimension, Spread, weakest
from sections.maths.geometry import Floats
from sections.maths.twins import once_each
from sections.model import DEFAULT_UNIT_WEIGHT
from sections.vaults.frames import Share, factor_under, shares_of, under_thrust
from sections.vaults.programme import Vaulting
from sections.vaults.results import Footing, Vault
from sections.vaults.search import limit_of
from sections.vaults.tolerances import CONVERGED, PRECISION
from sections.verdicts import GREATEST_FACTOR

THIN, THICK = -1, 1
GRID_SCATTER = 0.04  # of a network's factor: a grid falls differently on a vault whose faces have really moved


@dataclass(frozen=True)
class _Own:
    """The factors of a vault's own problem, for a thin and a thick shell."""

    worst: dict[int, float]  # on the worst supports
    best: dict[int, float]


@dataclass(frozen=True)
class _Pushed:
    """The factors of a section under the thrust of its vaults."""

    low: float
    high: float
    governing: tuple[Dimension, str] | None  # with a member's id; None if it is the vaults' thickness


def vault_spreads(
    vaults: Sequence[Vault], results: Sequence[SectionResult], sections: SectionSpreads, error: float
) -> dict[str, Spread]:
    """By the vaults' ids. One has none if the solver fails on it, or on a section that it rests on."""
    problems = {vault: vault.problem for vault in vaults if vault.problem is not None}
    own = once_each(lambda vault: _solved(vault, vaults, error), problems)
    borne = [each for each in vaults if each.footing is Footing.SECTIONS and each.pushes and each in own]
    shares = {
        result.id: carried
        for result in results
        if result.case and result.id in sections.spreads and sections.searches[result.id].factor >= 1
        if (carried := list(shares_of(result.case, borne)))
    }
    keys = {
        name: (sections.searches[name], *((s.vault.twin, s.arch.id, s.axis, round(s.share, 3)) for s in found))
        for name, found in shares.items()
    }
    pushed = once_each(lambda name: _pushed(sections.searches[name], shares[name], sections.spreads[name], own), keys)
    missing = {result.id for result in results if result.assessment} - set(sections.spreads) | set(keys) - set(pushed)
    spreads = {}
    for vault in vaults:
        if vault.factor is None or missing.intersection(vault.sections) or (vault in problems and vault not in own):
            continue
        found = [_of_its_own(vault, own[vault])] if vault in own else []
        found += [sections.spreads[name] for name in vault.sections if name in sections.spreads]
        found += [_of_its_frame(name, pushed[name], shares[name]) for name in vault.sections if name in pushed]
        if spread := weakest(found):
            high = min(max(spread.high, vault.factor), GREATEST_FACTOR)
            spreads[vault.id] = replace(spread, low=min(spread.low, vault.factor), high=high)
    return spreads


def _of_its_own(vault: Vault, own: _Own) -> Spread:
    is_overloaded = _has_supports(vault) and own.worst[THICK] < own.worst[THIN]
    scatter = GRID_SCATTER if vault.grids else PRECISION
    low, high = min(own.worst.values()) * (1 - scatter), max(own.best.values()) * (1 + scatter)
    return Spread(low, high, Dimension.THICKNESS, f"the supports of {vault.id}" if is_overloaded else vault.id)


def _of_its_frame(section: str, pushed: _Pushed, shares: Sequence[Share]) -> Spread:
    if pushed.governing:
        return Spread(pushed.low, pushed.high, pushed.governing[0], f"{section}-{pushed.governing[1]}")
    thinnest = min((each.vault for each in shares), key=lambda vault: vault.own_factor or 0.0)
    return Spread(pushed.low, pushed.high, Dimension.THICKNESS, thinnest.id)


def _solved(vault: Vault, vaults: Sequence[Vault], error: float) -> _Own:
    """A network is solved on its coarser grid, and the change is carried over to the finer."""
    springing = min(each.springing for each in vaults if each.problem is vault.problem)
    springing = springing if _has_supports(vault) else -np.inf

    def factor(shell: int, supports: int) -> float:
        assert vault.problem is not None
        offsets, before = (shell * error, supports * error), vault.problem_factor
        if isinstance(vault.problem, Vaulting):
            rows, finest = moved_vaulting(vault.problem, *offsets, _unit_weight(vault)), vault.grids[-1][1]
        else:
            rows, finest = moved_stones(vault.problem, *offsets, springing), before
        is_stronger = (supports if _has_supports(vault) else shell) == THICK
        found = limit_of(rows, (before or 1.0) * (1 + 3 * CONVERGED * is_stronger)).factor
        return found * finest / before if finest and before else found

    worst = {shell: factor(shell, THIN) for shell in (THIN, THICK)}
    return _Own(worst, {shell: factor(shell, THICK) for shell in worst} if _has_supports(vault) else worst)


def _pushed(search: Search, shares: Sequence[Share], alone: Spread, own: Mapping[Vault, _Own]) -> _Pushed:
    """The arches that stand in for the vaults are as thin or as thick as those are. The other faces are free."""
    arches, reach = {each.arch.id for each in shares}, search.reach
    pinned = np.outer([each.id in arches for each in search.faces.members], THICKER + np.eye(len(Knot))[Knot.BESIDE])
    changed = {
        shell: [replace(each, vault=_changed(each.vault, own[each.vault], shell, search.error)) for each in shares]
        for shell in (THIN, THICK)
    }

    def factor(shell: int, lows: Floats, highs: Floats) -> float:
        problem = search.linearised.between(*(np.where(pinned, shell * reach, each) for each in (lows, highs)))
        return factor_under(problem, alone.high, changed[shell])

    probe = min(search.factor, *(each.vault.pushes[-1].factor for each in changed[THICK])) / PAST
    worst, *_ = search.corners(
        lambda problem, at: under_thrust(problem, changed[THICK], at), probe, np.where(pinned, reach, -reach), reach
    )
    thin, thick = (factor(shell, worst.offsets, worst.offsets) for shell in (THIN, THICK))
    high = max(factor(shell, -reach, reach) for shell in (THIN, THICK))
    dimension, member = search.faces.governing(rates := worst.rates * (pinned == 0))
    governing = (dimension, member.id) if thick < thin and rates.any() else None
    return _Pushed(min(thin, thick) * (1 - PRECISION), high * (1 + 2 * PRECISION), governing)


def _changed(vault: Vault, own: _Own, shell: int, error: float) -> Vault:
    """Its thrust grows with its weight, and is reached at a factor that grows as its own does."""
    assert isinstance(vault.problem, Vaulting)
    network = vault.problem.struts[0].network
    heavier = moved_network(network, shell * error, _unit_weight(vault)).weight / network.weight
    stronger = max(own.worst[shell] / vault.grids[-1][1], PRECISION)
    pushes = (replace(each, factor=each.factor * stronger, thrusts=each.thrusts * heavier) for each in vault.pushes)
    return replace(vault, pushes=tuple(pushes))


def _has_supports(vault: Vault) -> bool:
    """In its own problem."""
    if isinstance(vault.problem, Vaulting):
        return bool(vault.problem.piers)
    return vault.problem is not None and bool((vault.problem.stones.centres[:, 2] < vault.springing).any())


def _unit_weight(vault: Vault) -> float:
    return max((part.unit_weight for part in vault.parts), default=DEFAULT_UNIT_WEIGHT)
