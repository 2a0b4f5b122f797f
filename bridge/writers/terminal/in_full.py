"""Every member and finding of a job, for --verbose."""

from collections.abc import Sequence

from rich.console import Console

from bridge.digest import SEISMIC_SCOPE
from bridge.job import Job, WallDamage
from bridge.sentences.building import why_left_out
from bridge.sentences.mechanisms import mechanism_reason, remedy_text
from bridge.sentences.vaults import vault_reason
from bridge.writers import leans, overview, palette, wording
from bridge.writers.highlights import next_steps
from bridge.writers.left_out import pieces_of
from bridge.writers.mechanisms import ranking
from bridge.writers.terminal.screen import Screen
from bridge.writers.vaults.entries import twins_of
from bridge.writers.worst_parts import worst_parts
from sections.blocks.identify import Member
from sections.cases.results import SectionResult
from sections.findings import Finding
from sections.prose import CAUTION
from sections.verdicts import Verdict


def print_in_full(job: Job, console: Console) -> None:
    screen = Screen(console)
    headline, detail = overview.conclusion(job)
    verdict = f"{job.verdict.label}. " if job.damage is None else ""
    screen.line(f"{job.survey.path.name}: {verdict}{headline}.", "bold")
    screen.line(detail)
    if job.building:
        screen.line(" ".join(f"{name}: {value}." for name, value in overview.key_figures(job)))
        if overview.shows_seismic(job):
            screen.line(SEISMIC_SCOPE, "dim")
        screen.line(overview.tally(job))
        _print_building(job, screen)
    if job.damage:
        _print_walls(job.damage, screen)
    if job.sections:
        _print_sections(job.sections, screen)
        _print_members(job.sections, screen)
        screen.notes((result.id, text) for result in job.sections for text in (result.reason, *_said(result.findings)))
    for warning in job.warnings:
        screen.line(f"Warning: {warning}", "yellow")
    for step in next_steps(job, worst_parts(job)):
        screen.line(f"Next: {step}")
    screen.line(f"{CAUTION} The report lists every assumption.", "dim")


def _said(findings: Sequence[Finding]) -> list[str]:
    return [f"{finding.title}: {finding.summary}" for finding in findings if finding.summary]


def _print_building(job: Job, screen: Screen) -> None:
    groups = ranking.groups_of(job)
    mechanisms = [(each.id, mechanism_reason(each)) for group in groups for each in group]
    mechanisms += [(first.id, remedy_text(first.remedy)) for first, *_ in groups if first.remedy]
    pieces = [(each.id, f"{overview.size_text(each)}. {why_left_out(each.left_out)}") for each in pieces_of(job)]
    for heading, notes in (
        ("How sure is it?", [(each.title, each.summary) for each in job.findings if each.summary]),
        ("Vaults, worst first", [(each.id, vault_reason(each)) for group in twins_of(job) for each in group]),
        ("Leans, worst first", [(lean.id, leans.reason(job, lean)) for lean in job.leans]),
        ("Left out, heaviest first", pieces),
        ("Local mechanisms, worst first", mechanisms),
    ):
        if notes:
            screen.notes(notes, heading)


def _print_sections(results: Sequence[SectionResult], screen: Screen) -> None:
    rows = [
        (
            result.id,
            screen.text(result.verdict.label, f"bold {palette.VERDICTS[result.verdict]}"),
            wording.factor_text(result),
            wording.seismic_text(result),
            wording.metres(result.bay.sweep.width),
            wording.number(result.case.takeoff.weight if result.case else None),
            wording.contents(result),
        )
        for result in results
    ]
    columns = ("Section", "Verdict", "Geometric\nfactor", "Seismic\n(g)", "Strip\n(m)", "Weight\n(kN)", "Members")
    screen.table(columns, range(2, 6), rows)


def _print_members(results: Sequence[SectionResult], screen: Screen) -> None:
    assessed = [result for result in results if result.verdict is not Verdict.NOT_ASSESSED]
    columns = ("Member", "Kind", "Span\n(m)", "Rise\n(m)", "Thick.\n(m)", "Height\n(m)", "Thrust\n(kN)", "Governs")
    if rows := [_member_row(result, member) for result in assessed for member in result.members]:
        screen.table(columns, range(2, 7), rows)


def _member_row(result: SectionResult, member: Member) -> tuple[str, ...]:
    return (
        result.member_id(member),
        member.kind.label,
        *wording.member_sizes(member),
        wording.thrust_text(result, member),
        "yes" if member.id in result.governing else "",
    )


def _print_walls(walls: Sequence[WallDamage], screen: Screen) -> None:
    rows = []
    for wall in walls:
        left, bottom, right, top = wall.outline.bounds
        sizes = map(wording.metres, (right - left, top - bottom, wall.thickness))
        rows.append((wall.id, wording.damage_name(wall.damage_class), *wording.deflection(wall), *sizes))
    columns = ("Wall", "Damage", "Mode", "Deflection\nratio", "Length\n(m)", "Height\n(m)", "Thick.\n(m)")
    screen.table(columns, range(3, 7), rows)
    screen.notes((wall.id, text) for wall in walls for text in _said(wall.findings))
