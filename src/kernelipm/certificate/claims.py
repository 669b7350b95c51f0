"""The certificate of a claims file."""

from typing import TYPE_CHECKING

from kernelipm.certificate.writing import Certificate, Json, unchecked

if TYPE_CHECKING:
    from kernelipm.claims import Report


def certify_claims(report: "Report", *, work: float = 0.5) -> Json:
    """The proofs and witnesses that `check_claims` found, as a JSON value. They take no more `work`.

    It has one claim for each entry, in order. Where an entry has several, the others follow at the end.
    """
    certificate, claims, further = Certificate(), [], []
    for entry, checked in zip(report.claims, report._checked, strict=True):
        location, verdict = entry["location"], entry["verdict"]
        reason = "Python decided it" if verdict in ("proved", "refuted") else f"it is {verdict}"
        first, *others = [certificate.claim(each) for each in checked] or [unchecked(reason)]
        claims.append({"location": location, **first})
        further += [{"location": f"{location}, part {k}", **each} for k, each in enumerate(others, 2)]
    return certificate.as_json(claims=[*claims, *further])
