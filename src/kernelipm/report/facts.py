"""All that is known of one kernel, in the words that its LaTeX and its page in the companion share."""

from collections.abc import Iterable
from typing import Any

from mpmath import mpf, nstr

from kernelipm.league import Protocol, Run
from kernelipm.proof import CONDITIONS
from kernelipm.report.counts import count_table
from kernelipm.report.theorem import stated
from kernelipm.verify import LEMMAS

Json = dict[str, Any]

_LONGEST_TEXT = 400
_KINDS = {"finite_barrier": "A finite barrier", "restricted_domain": "Defined on part of t > 0"}


def facts(
    name: str,
    formulas: Json,
    audit: Json,
    theorem: Json,
    checked: Json,
    runs: Iterable[Run],
    protocol: Protocol,
) -> Json:
    """From the JSON of `formulas`, `audit`, `bound` and `verify`, and the runs of this and other kernels."""
    runs = list(runs)
    causes = dict.fromkeys(run.note for run in runs if run.kernel == name and run.note)
    return {
        "name": name,
        **formulas,
        **{key: _shortened(formulas[key]) for key in ("description", "source")},
        **_eligibility(audit),
        "conditions": [_condition(name, audit, checked) for name in CONDITIONS],
        "step": _step(audit["closed_form_step"]),
        "theorem": stated(theorem),
        "certificate": _certificate(checked),
        "counts": count_table(runs, protocol),
        "causes": [_shortened(cause) for cause in causes][:3],
    }


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def _eligibility(audit: Json) -> dict[str, str]:
    """A headline, and the sentences behind it."""
    defaults = audit["at_defaults"]
    reason = audit["reason"].removeprefix("not a kernel: ").removeprefix("not eligible: ")
    if defaults and defaults["eligible"]:
        return {
            "headline": "Eligible at its default values",
            "reason": _shortened(f"on the whole range, {reason}"),
        }
    headline = {None: "Not proved eligible", True: "Eligible", False: "Not eligible"}[audit["eligible"]]
    if audit["is_kernel"] is False:
        headline = _KINDS.get(audit["kind"], "Not a kernel")
    if defaults and audit["eligible"] is False and defaults["eligible"] is None:
        headline += " on its whole range"
    return {"headline": headline, "reason": _shortened(reason)}


def _condition(name: str, audit: Json, checked: Json) -> Json:
    finding, at_defaults = audit["conditions"][name], (audit["at_defaults"] or audit)["conditions"][name]
    remarks, beyond_zero = [], finding["statement"] != CONDITIONS[name].statement
    if witness := finding["witness"]:
        remarks.append(
            f"at {_place(witness)}, {finding['reason'] or 'the left side is ' + _left_side(witness)}"
        )
    elif finding["verdict"] != "proved" and finding["reason"] not in audit["reason"]:
        remarks.append(finding["reason"])
    if at_defaults["verdict"] != finding["verdict"]:
        remarks.append(f"{at_defaults['verdict']} at the default values")
    return {
        "name": name,
        "latex": CONDITIONS[name].latex.replace("0^+", "t_0^+" if beyond_zero else "0^+"),
        "required": CONDITIONS[name].required,
        "verdict": finding["verdict"],
        "certified": checked["conditions"].get(name, {}).get("verdict") == finding["verdict"],
        "remark": _shortened("; ".join(remarks)),
    }


def _place(witness: Json) -> str:
    return ", ".join(f"{symbol} = {value}" for symbol, value in witness["point"].items())


def _left_side(witness: Json) -> str:
    """To four digits, unless it would then equal the right side."""
    left, right = (nstr(mpf(witness[side]), 4) for side in ("lhs", "rhs"))
    return (witness["lhs"] if left == right else left.removesuffix(".0")).replace("-", "−")


def _step(finding: Json | None) -> str:
    """The verdict on the closed-form step in the kernel's file, if it has one."""
    if finding is None:
        return ""
    point = _place(finding["witness"]) if finding["witness"] else ""
    verdict = finding["verdict"] + f" at {point}" * bool(point)
    return _shortened(f"Verdict on the file's closed-form step being at most the default step: {verdict}.")


def _certificate(checked: Json) -> str:
    if not checked["valid"]:
        return _shortened(f"The checker rejects the certificate: {checked['reason']}.")
    verdicts = [entry["verdict"] for entry in checked["conditions"].values()]
    count = len(verdicts) - verdicts.count("unchecked")
    shown = (
        f"the verdicts on {'all' if count == len(verdicts) else f'{count} of the'} {len(verdicts)} conditions"
    )
    theorem = ", and the bound on the steps after one update" * bool(checked["theorem"])
    steps = [each for each in dict.fromkeys(checked["trusted"]) if each not in LEMMAS]
    trust = (
        " It takes the lemmas that the proofs name as given." if LEMMAS.keys() & checked["trusted"] else ""
    )
    trust += f" It takes on trust: {'; '.join(steps)}." if steps else ""
    if not count:
        return "The proofs use rules beyond the second checker, so the certificate confirms none of them."
    return f"A second program, which shares no code with the prover, confirms {shown}{theorem}.{trust}"
