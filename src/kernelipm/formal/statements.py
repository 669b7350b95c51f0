"""The conditions and the lemmas as two files of Coq. Variables are shared as in verify/rules/citing.py."""

from collections.abc import Iterable, Mapping

from kernelipm.formal.translation import Translator, Untranslatable
from kernelipm.verify import (
    CONDITIONS,
    COUNTS,
    Conclusion,
    Lemma,
    Line,
    is_about_directions,
    is_about_vectors,
    parse_line,
    variables_of,
)


def _for_all(names: Iterable[str], kind: str) -> list[str]:
    listed = " ".join(names)
    return [f"forall {listed} : {kind},"] if listed else []


def _for_all_points(line: Line) -> list[str]:
    directions = ["d_x"] if is_about_directions(line) else []
    return ["(1 <= n)%nat ->", *_for_all(["v", *directions], "vector"), "inside n v ->"]


def _claim(line: Line, translator: Translator) -> list[str]:
    *assumed, shown = translator.implication(line)
    return [*(f"{each} ->" for each in assumed), shown]


def _hypothesis(line: Line, shared: Translator, *, has_point: bool) -> str:
    """It holds for all values of its own variables, and for all v and d_x unless the lemma has those."""
    own = [name for name in variables_of(line) if name not in (*shared.numbers, *shared.vectors, "n")]
    numbers = shared.numbers | {name: name for name in own}
    words = _for_all(own, "R")
    if is_about_vectors(line) and not has_point:
        numbers["n"] = "(INR n)"
        words += _for_all_points(line)
    return " ".join([*words, *_claim(line, Translator(numbers, shared.vectors, shared.functions))])


def _functions(part: Conclusion) -> list[str]:
    """Each function of the lemma, and as many of its derivatives as a line mentions."""
    lines = [parse_line(text) for text in (part.line, *part.hypotheses)]
    links = [link for line in lines for link in (*line.claims, *line.conditions)]
    calls = [each for link in links for side in (link.left, link.right) for each in side.walk()]
    names = []
    for name in part.functions:
        order = max((call.primes for call in calls if call.text == name), default=0)
        names += [name + "'" * primes for primes in range(order + 1)]
    return names


def _conclusion(part: Conclusion) -> str:
    """In a lemma on counts, n = 0 stands for every n that is no rank. So there n is refused as a number."""
    line, hypotheses = parse_line(part.line), [parse_line(text) for text in part.hypotheses]
    has_point = is_about_vectors(line) or bool(part.vectors)
    has_rank = has_point or not {*COUNTS}.isdisjoint(line.words("call"))
    if not has_rank and any(map(is_about_vectors, hypotheses)):
        raise Untranslatable("a hypothesis about vectors of no given length")
    names = dict.fromkeys([*part.constants, *variables_of(line)])
    reals = [name for name in names if name not in part.vectors and not (name == "n" and has_rank)]
    numbers = {name: name for name in reals} | ({"n": "(INR n)"} if has_point else {})
    constants = {name: text for name, text in numbers.items() if name in (*part.constants, "n")}
    shared = Translator(constants, tuple(x for x in part.vectors if x in part.constants), part.functions)

    words = [f"{name} ->" for name in part.needs]
    words += [*_for_all(_functions(part), "R -> R"), *_for_all(reals, "R")]
    if has_rank:
        words += _for_all(["n"], "nat")
    if has_point:
        words += [*_for_all_points(line), *_for_all(part.vectors, "vector")]
    for number, hypothesis in enumerate(hypotheses, start=1):
        words.append(f"forall hyp{number} : ({_hypothesis(hypothesis, shared, has_point=has_point)}),")
    return "\n   ".join([*words, *_claim(line, Translator(numbers, part.vectors, part.functions))])


def _all_of(propositions: Iterable[str]) -> str:
    return " /\\\n".join(f"  ({proposition})" for proposition in propositions)


def conditions_file() -> str:
    """Each condition is a class, so that Coq finds it among the assumptions by itself."""
    lines = ["(* Generated from the checker's conditions on a kernel. *)", "Require Import Language."]
    for name, texts in CONDITIONS.items():
        meaning = _all_of(_conclusion(Conclusion(text)) for text in texts)
        lines += [
            "",
            f"Definition {name} {{the_kernel : kernel}} : Prop :=\n{meaning}.",
            f"Existing Class {name}.",
        ]
    lines += ["", f"Definition every_condition (the_kernel : kernel) : Prop :=\n{_all_of(CONDITIONS)}."]
    return "\n".join(lines) + "\n"


def statements_file(lemmas: Mapping[str, Lemma]) -> tuple[str, dict[str, str]]:
    """The file, and for each lemma that it lacks the reason. A lemma without conclusions is left out."""
    lines = ["(* Generated from the table of lemmas. *)", "Require Import Language Runs Conditions."]
    refused = {}
    for name, lemma in lemmas.items():
        try:
            if meaning := _all_of(map(_conclusion, lemma.parts)):
                lines += [
                    "",
                    f"Definition {name}_statement : Prop := forall the_kernel : kernel,\n{meaning}.",
                ]
        except Untranslatable as error:
            refused[name] = f"its statement cannot be written in Coq: {error}"
    return "\n".join(lines) + "\n", refused
