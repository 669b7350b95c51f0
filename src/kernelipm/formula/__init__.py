"""One formula language for kernels, the command line and claims: text, plain or LaTeX, to SymPy and back."""

from kernelipm.formula.algebra import Builder, Formula, Kind, Requirement, formula_of, parse_formula
from kernelipm.formula.calls import MAX_PRIMES as MAX_PRIMES
from kernelipm.formula.clauses import Clause, parse_clauses, parse_definition
from kernelipm.formula.clauses import with_ends_shared as with_ends_shared
from kernelipm.formula.evaluate import ARB, MPMATH, Arithmetic, Program, to_digits, with_arb, with_mpmath
from kernelipm.formula.parser import parse
from kernelipm.formula.printing import plain, tree_of
from kernelipm.formula.quadrature import precise_integral
from kernelipm.formula.rewriting import in_elementary_functions as in_elementary_functions
from kernelipm.formula.rewriting import term_by_term as term_by_term
from kernelipm.formula.signs import enclosure, known_sign
from kernelipm.formula.signs import exact_signs as exact_signs
from kernelipm.formula.symbolic import derivative, n, t, without_floats
from kernelipm.formula.tidying import term_tree as term_tree
from kernelipm.formula.tidying import tidy
from kernelipm.formula.tidying import tidy_terms as tidy_terms
from kernelipm.formula.tokens import MAX_LENGTH as MAX_LENGTH
from kernelipm.formula.tokens import is_latex as is_latex
from kernelipm.formula.tokens import plain_letters as plain_letters
from kernelipm.formula.tree import Definition, FormulaError, Link, Node, expanded, free_names, substituted
from kernelipm.formula.tree import Key as Key
from kernelipm.formula.tree import check_names as check_names
from kernelipm.formula.tree import free_nodes as free_nodes
from kernelipm.formula.typeset import is_symbol, latex, latex_name
from kernelipm.formula.vocabulary import CONSTANTS as CONSTANTS
from kernelipm.formula.vocabulary import DERIVED as DERIVED
from kernelipm.formula.vocabulary import ELEMENTARY as ELEMENTARY
from kernelipm.formula.vocabulary import FUNCTIONS as FUNCTIONS
from kernelipm.formula.vocabulary import GREEK as GREEK
from kernelipm.formula.vocabulary import NUMBER_SETS as NUMBER_SETS
from kernelipm.formula.vocabulary import Open
from kernelipm.formula.vocabulary import is_letter as is_letter
from kernelipm.formula.words import SHAPES as SHAPES
from kernelipm.formula.words import SIGNS_OF_VALUES as SIGNS_OF_VALUES

__all__ = [
    "ARB",
    "MPMATH",
    "Arithmetic",
    "Builder",
    "Clause",
    "Definition",
    "Formula",
    "FormulaError",
    "Kind",
    "Link",
    "Node",
    "Open",
    "Program",
    "Requirement",
    "derivative",
    "enclosure",
    "expanded",
    "formula_of",
    "free_names",
    "is_symbol",
    "known_sign",
    "latex",
    "latex_name",
    "n",
    "parse",
    "parse_clauses",
    "parse_definition",
    "parse_formula",
    "plain",
    "precise_integral",
    "substituted",
    "t",
    "tidy",
    "to_digits",
    "tree_of",
    "with_arb",
    "with_mpmath",
    "without_floats",
]
