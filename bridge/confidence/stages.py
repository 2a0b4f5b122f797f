"""Add to a finished job what says how far it can be trusted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bridge.confidence.balance import with_balances
from bridge.confidence.classical import with_classical
from bridge.confidence.loose import with_loose_stones
from bridge.confidence.spread import with_spreads
from bridge.job import Job
from bridge.study.file import Study
from sections.confidence.classical import Classical
from sections.recognition.bays import Bay
from sections.recognition.structure import Structure


def with_confidence(
    job: Job, study: Study, structures: Sequence[Structure], classical: Mapping[Bay, Classical | None]
) -> Job:
    job = with_balances(with_classical(with_spreads(with_loose_stones(job)), study, classical), structures)
    return replace(job, warnings=(*job.warnings, *(text for finding in job.findings for text in finding.warnings)))
