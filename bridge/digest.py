"""A whole model's results in one row, for tables that compare models."""

from dataclasses import dataclass
from typing import Any

from sections.verdicts import told

NOTHING = "–"


@dataclass(frozen=True)
class Digest:
    """Each figure is that of the section where it is least, and None where no section has it."""

    verdict: str
    geometric_factor: float | None
    required_factor: float | None
    seismic_coefficient: float | None  # None if a section cannot stand even at rest
    live_load_factor: float | None
    weakest_section: str | None
    reason: str
    sections: int
    unstable: int
    marginal: int
    not_assessed: int
    span_m: float | None  # of the widest arch, in the weakest section that has one so wide
    thrust_min_kN: float | None
    thrust_max_kN: float | None
    warnings: tuple[str, ...]

    def is_below(self, factor: float) -> bool:
        """As for one model, a section that fails another check counts as below 1."""
        least = self.geometric_factor
        return (least is not None and least < factor) or (self.unstable > 0 and factor >= 1)


def digest_of(document: dict[str, Any]) -> Digest:
    """From the content of a results.json."""
    sections = document["sections"]
    verdicts = [section["verdict"] for section in sections]
    assessed = [section for section in sections if section["geometric_factor"] is not None]
    assessed.sort(key=lambda section: section["geometric_factor"])
    lowest: dict[str, Any] = next(iter(assessed), next(iter(sections), {}))
    # A retaining wall may fail in bearing or sliding, however good its geometric factor.
    weakest = next((section for section in assessed if section["verdict"] == document["verdict"]), lowest)
    arches = [member for section in assessed for member in section["members"] if member["kind"] in ("arch", "dome")]
    widest: dict[str, Any] = max(arches, key=lambda member: round(member["span_m"] or 0, 2), default={})

    def least(key: str) -> float | None:
        values = (section[key] for section in assessed if section[key] is not None)
        return None if "unstable" in verdicts else min(values, default=None)

    return Digest(
        verdict=document["verdict"],
        geometric_factor=lowest.get("geometric_factor"),
        required_factor=lowest.get("required_factor"),
        seismic_coefficient=least("seismic_coefficient"),
        live_load_factor=least("live_load_factor"),
        weakest_section=weakest["id"] if assessed else None,
        reason=weakest.get("reason", " ".join(document["warnings"])),
        sections=len(sections),
        unstable=verdicts.count("unstable"),
        marginal=verdicts.count("marginal"),
        not_assessed=verdicts.count("not_assessed"),
        span_m=widest.get("span_m"),
        thrust_min_kN=widest.get("thrust_min_kN"),
        thrust_max_kN=widest.get("thrust_max_kN"),
        warnings=tuple(document["warnings"]),
    )


def factor_text(digest: Digest) -> str:
    return NOTHING if digest.geometric_factor is None else told(digest.geometric_factor, digest.required_factor or 1)


def seismic_text(digest: Digest) -> str:
    return NOTHING if digest.seismic_coefficient is None else f"{digest.seismic_coefficient:z.3f}"
