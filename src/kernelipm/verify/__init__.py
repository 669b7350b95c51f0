"""The checker of proofs. It searches nothing, and imports only the standard library and python-flint.

Read it in this order:

- the language: terms, facts, calculus, syntax, conditions, language;
- what needs no proof: intervals, monotone, known, polynomials, normal_form, balls, algebra, signs;
- proofs: statements, lemmas, rules, checking;
- verdicts: claims, points, verdicts, theorems;
- files: report, version2, version1, recipe, certificates.

`__all__` is public. The other names here are what the rest of the library uses.
"""

from kernelipm.verify.algebra import Frame as Frame
from kernelipm.verify.algebra import Region as Region
from kernelipm.verify.calculus import DEFINITIONS as DEFINITIONS
from kernelipm.verify.calculus import KernelFormula as KernelFormula
from kernelipm.verify.calculus import derivative as derivative
from kernelipm.verify.calculus import unfolded as unfolded
from kernelipm.verify.calculus import written_out as written_out
from kernelipm.verify.certificates import HEADER as HEADER
from kernelipm.verify.certificates import verify
from kernelipm.verify.checking import EVIDENT as EVIDENT
from kernelipm.verify.checking import check as check
from kernelipm.verify.checking import establish as establish
from kernelipm.verify.checking import premises as premises
from kernelipm.verify.claims import CONE as CONE
from kernelipm.verify.claims import HANDICAP as HANDICAP
from kernelipm.verify.claims import PROBLEMS as PROBLEMS
from kernelipm.verify.claims import Claim as Claim
from kernelipm.verify.conditions import CONDITIONS as CONDITIONS
from kernelipm.verify.conditions import ELIGIBLE as ELIGIBLE
from kernelipm.verify.facts import Fact as Fact
from kernelipm.verify.facts import Range as Range
from kernelipm.verify.facts import defined as defined
from kernelipm.verify.facts import fact as fact
from kernelipm.verify.intervals import Empty as Empty
from kernelipm.verify.intervals import Interval as Interval
from kernelipm.verify.known import requirements as requirements
from kernelipm.verify.language import Scope as Scope
from kernelipm.verify.language import is_about_directions as is_about_directions
from kernelipm.verify.language import is_about_vectors as is_about_vectors
from kernelipm.verify.language import read_kernel as read_kernel
from kernelipm.verify.language import variables_of as variables_of
from kernelipm.verify.lemmas import LEMMAS as LEMMAS
from kernelipm.verify.lemmas import Conclusion as Conclusion
from kernelipm.verify.lemmas import Lemma as Lemma
from kernelipm.verify.lemmas import conclusion as conclusion
from kernelipm.verify.limits import METER as METER
from kernelipm.verify.limits import OverLimit as OverLimit
from kernelipm.verify.limits import Rejected as Rejected
from kernelipm.verify.normal_form import NormalForm as NormalForm
from kernelipm.verify.points import Point as Point
from kernelipm.verify.polynomials import RING as RING
from kernelipm.verify.polynomials import Quotient as Quotient
from kernelipm.verify.polynomials import combination as combination
from kernelipm.verify.polynomials import degrees_of as degrees_of
from kernelipm.verify.polynomials import rational as rational
from kernelipm.verify.polynomials import reduced as reduced
from kernelipm.verify.polynomials import values as values
from kernelipm.verify.printing import text_of as text_of
from kernelipm.verify.report import Report
from kernelipm.verify.report import kernel_of as kernel_of
from kernelipm.verify.signs import Sign as Sign
from kernelipm.verify.signs import outweighs as outweighs
from kernelipm.verify.statements import Domain as Domain
from kernelipm.verify.statements import Proof as Proof
from kernelipm.verify.statements import Proved as Proved
from kernelipm.verify.statements import Statement as Statement
from kernelipm.verify.statements import Step as Step
from kernelipm.verify.syntax import Line as Line
from kernelipm.verify.syntax import Relationship as Relationship
from kernelipm.verify.syntax import Syntax as Syntax
from kernelipm.verify.syntax import parse_line as parse_line
from kernelipm.verify.terms import BODIES as BODIES
from kernelipm.verify.terms import COUNTS as COUNTS
from kernelipm.verify.terms import D_X as D_X
from kernelipm.verify.terms import HALF as HALF
from kernelipm.verify.terms import INFINITY as INFINITY
from kernelipm.verify.terms import ONE as ONE
from kernelipm.verify.terms import PI as PI
from kernelipm.verify.terms import REDUCTIONS as REDUCTIONS
from kernelipm.verify.terms import ZERO as ZERO
from kernelipm.verify.terms import E as E
from kernelipm.verify.terms import N as N
from kernelipm.verify.terms import Term as Term
from kernelipm.verify.terms import V as V
from kernelipm.verify.terms import as_term as as_term
from kernelipm.verify.terms import binding as binding
from kernelipm.verify.terms import build as build
from kernelipm.verify.terms import constant as constant
from kernelipm.verify.terms import parts as parts
from kernelipm.verify.terms import substitute as substitute
from kernelipm.verify.terms import transformed as transformed
from kernelipm.verify.terms import variable as variable
from kernelipm.verify.theorems import SPREAD as SPREAD
from kernelipm.verify.theorems import UPDATES as UPDATES
from kernelipm.verify.theorems import Method as Method
from kernelipm.verify.verdicts import Evidence as Evidence
from kernelipm.verify.verdicts import Verdict as Verdict
from kernelipm.verify.verdicts import bounded as bounded
from kernelipm.verify.verdicts import decide as decide
from kernelipm.verify.verdicts import failure as failure
from kernelipm.verify.verdicts import goals as goals
from kernelipm.verify.verdicts import point_of as point_of
from kernelipm.verify.verdicts import unbounded as unbounded
from kernelipm.verify.version2 import cited_statement as cited_statement
from kernelipm.verify.version2 import condition_claims as condition_claims

__all__ = ["Report", "verify"]
