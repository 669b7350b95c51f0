"""MATLAB files, in the layouts of SeDuMi, linprog, OSQP and the public collections, or with M and q."""

from typing import Any

import numpy as np
from scipy import sparse

from kernelipm.cones import Box, Domain, Free, Vector, Zero, triangle_position
from kernelipm.errors import InputError
from kernelipm.formats import limits
from kernelipm.formats.layout import Blocks, Declared, domains
from kernelipm.formats.mat_variables import variables
from kernelipm.formats.source import shown
from kernelipm.solver import Complementarity, Problem, as_vector, require_sound_indices

_REFUSED = {
    "blk": "SDPT3's cell arrays (blk)",
    "intcon": "integer variables (intcon)",
    "vtype": "kinds of variables (vtype)",
    "sense": "kinds of rows (sense)",
    "ctype": "kinds of rows (ctype)",
}
_OBJECTIVES = {"c", "C", "f"}
_OTHER_CONSTRAINTS = {
    "b",
    "G",
    "h",
    "Aeq",
    "beq",
    "Aineq",
    "bineq",
    "lb",
    "ub",
    "rl",
    "ru",
    "K",
}  # than OSQP's
_CONES = {"f": "F", "l": "L+", "q": "Q", "r": "QR", "s": "PSD"}  # in the order of x


def parse_mat(data: bytes, maximize: bool | None = None) -> Problem:
    """The names of the variables tell the layout."""
    given = _Variables(variables(data))
    names = given.unused.keys()
    if {"M", "q"} <= names and not {"P", *_OBJECTIVES} & names:
        return _complementarity(given, maximize)
    if "q" in names and {"P", "A"} & names and not _OBJECTIVES & names:
        return _from_osqp(given, bool(maximize))
    return _from_objective_c(given, bool(maximize))


def _complementarity(given: "_Variables", maximize: bool | None) -> Complementarity:
    if maximize:
        raise InputError("M and q state a complementarity problem, which has no objective to maximise")
    if foreign := sorted({"A", "l", "u", *_OTHER_CONSTRAINTS} & given.unused.keys()):
        raise InputError(f"M and q state a complementarity problem in x ≥ 0; {foreign[0]} has no place")
    q = given.vector("q")
    assert q is not None
    limits.check_memory(len(q), "variables")
    problem = Complementarity(given.matrix("M"), q)
    problem.notes += given.left_over()
    return problem


def _from_osqp(given: "_Variables", maximize: bool) -> Problem:
    """Minimise xᵀPx/2 + qᵀx + r subject to l ≤ Ax ≤ u."""
    if foreign := sorted(_OTHER_CONSTRAINTS & given.unused.keys()):
        raise InputError(
            f"with the objective q, the constraints must be l ≤ Ax ≤ u; {foreign[0]} has no place"
        )
    q, P, r = given.vector("q"), given.matrix("P"), given.vector("r", length=1)
    assert q is not None
    if P is None and {"Q", "H"} & given.unused.keys():
        raise InputError("with the objective q, its matrix must be named P")
    limits.check_memory(len(q), "variables")
    A, sides = given.rows_between(len(q), "l", "u")
    for name, size in (("n", len(q)), ("m", sides.dim)):
        if (stated := given.vector(name, length=1)) is not None and stated[0] != size:
            raise InputError(f"{name} is {stated[0]:g}, but the arrays say {size:,}")
    notes = []
    if P is not None and P.shape == (len(q), len(q)) and sparse.triu(P, 1).nnz and not sparse.tril(P, -1).nnz:
        P = P + sparse.triu(P, 1).T
        notes.append("P is read as the upper triangle of a symmetric matrix, as OSQP reads it")
    return Problem(
        q,
        A,
        np.zeros(sides.dim),
        Free(len(q)),
        Q=P,
        row_cones=sides,
        constant=0.0 if r is None else r[0],
        maximize=maximize,
        notes=notes + given.left_over(),
    )


def _from_objective_c(given: "_Variables", maximize: bool) -> Problem:
    """Minimise cᵀx + xᵀQx/2, with x ≥ 0, x in SeDuMi's cone K, or x between bounds."""
    # Aeq or f marks the arguments of MATLAB's linprog, where A holds inequalities and x is free.
    linprog = any(name in given.unused for name in ("f", "Aeq", "Aineq"))
    c = given.vector(*sorted(_OBJECTIVES))
    if c is None:
        missing = (
            "q" if {"M", "P"} & given.unused.keys() else "M" if "q" in given.unused else "the objective c"
        )
        raise InputError(f"{missing} is missing; the file has {given.listing() or 'no arrays'}")
    K = given.unused.pop("K", None)
    declared = None if K is None else _declared(K)
    n = len(c) if declared is None else sum(size ** (1 + (kind == "PSD")) for kind, size in declared)
    limits.check_memory(n, "variables", limits.PER_VARIABLE // 2)  # a matrix is stored whole
    if len(c) == 1 and not c.any():  # SeDuMi's short form of no objective
        c = np.zeros(n)
    if len(c) != n:
        raise InputError(f"K describes {n:,} variables, but c has {len(c):,}")

    has_ranges, is_named_A = bool({"rl", "ru"} & given.unused.keys()), "At" not in given.unused
    A, b, rows = _rows(given, n, linprog, has_ranges)
    lower = given.vector("lb", "lo", "l", "lbounds", length=n, finite=False)
    upper = given.vector("ub", "hi", "u", "ubounds", length=n, finite=False)
    Q, constant = given.matrix("Q", "H"), given.vector("z0", "c0", length=1)

    notes = []
    if linprog and not has_ranges:
        notes.append("read as linprog's arguments: Ax ≤ b, Aeq·x = beq, and x is free but for lb and ub")
    if has_ranges and lower is None and declared is None:
        notes.append(f"there is no lb, so x is taken to be {'unbounded below' if linprog else 'at least 0'}")
    suits_sedumi = not (linprog or has_ranges) and all(part is None for part in (lower, upper, Q))
    if suits_sedumi and is_named_A and A.shape == (n, n) and (A != A.T).nnz:
        notes.append("A is square and is read as in Ax = b; SeDuMi would transpose it. For that, name it At")

    cones: Domain | list[Domain] | None = None
    if declared is not None:
        if linprog or lower is not None or upper is not None:
            raise InputError("K cannot be combined with bounds or with linprog's arguments")
        if Q is not None and Q.shape != (n, n):
            raise InputError(f"Q has shape {Q.shape} where {(n, n)} is needed")
        cones, P = domains(declared), _packing(declared)
        c, A, Q = c @ P, A @ P, None if Q is None else P.T @ Q @ P
    elif linprog or lower is not None or upper is not None:
        floor = np.full(n, -np.inf if linprog else 0.0)
        cones = Box(floor if lower is None else lower, np.inf if upper is None else upper)

    offset, notes = 0.0 if constant is None else constant[0], notes + given.left_over()
    return Problem(c, A, b, cones, Q=Q, row_cones=rows, constant=offset, maximize=maximize, notes=notes)


def _rows(
    given: "_Variables", n: int, linprog: bool, has_ranges: bool
) -> tuple[sparse.csr_array, Vector, list[Domain]]:
    """A, b, and the sets that Ax − b lies in."""
    if has_ranges:
        if foreign := sorted({"b", "bineq", "Aineq"} & given.unused.keys()):
            raise InputError(f"both {foreign[0]} and bounds on the rows (rl, ru) are given; keep one of them")
        A, sides = given.rows_between(n, "rl", "ru")
        b = np.zeros(sides.dim)
    else:
        A, b = given.rows(n, ("A", "At", "Aineq"), ("b", "bineq"), needed=not linprog)
        sides = Box(-np.inf, np.zeros(len(b))) if linprog else Zero(len(b))
    if not linprog:
        return A, b, [sides]
    Aeq, beq = given.rows(n, ("Aeq",), ("beq",), needed=False)
    return sparse.vstack([A, Aeq]), np.r_[b, beq], [sides, Zero(len(beq))]


class _Variables:
    """Each variable is taken once, so that what is left over can be named."""

    def __init__(self, found: dict[str, Any]) -> None:
        wrappers = [value for name, value in found.items() if isinstance(value, dict) and name != "K"]
        has_objective = _OBJECTIVES & found.keys() or ("q" in found and {"M", "P"} & found.keys())
        if len(wrappers) == 1 and not has_objective:  # as in the SuiteSparse collection
            found = {name: value for name, value in found.items() if value is not wrappers[0]} | wrappers[0]
        if isinstance(found.get("aux"), dict):
            found = found.pop("aux") | found
        self.unused = {name: value for name, value in found.items() if not _is_empty(value)}
        for name in sorted(_REFUSED.keys() & self.unused.keys()):
            raise InputError(f"{_REFUSED[name]} are not supported")

    def listing(self) -> str:
        names = [
            name for name, value in self.unused.items() if isinstance(value, dict) or value.dtype.kind != "U"
        ]
        return ", ".join(map(shown, names[:12])) + (", …" if len(names) > 12 else "")

    def left_over(self) -> list[str]:
        """A note on the arrays that were not taken, if there are any."""
        return [f"not used: {listing}"] if (listing := self.listing()) else []

    def _take(self, names: tuple[str, ...]) -> tuple[str, Any]:
        present = [name for name in names if name in self.unused]
        if len(present) > 1:
            raise InputError(f"both {present[0]} and {present[1]} are given; keep one of them")
        return (present[0], _numeric(self.unused.pop(present[0]), present[0])) if present else ("", None)

    def matrix(self, *names: str) -> sparse.csr_array | None:
        value = self._take(names)[1]
        return None if value is None else sparse.csr_array(value)

    def vector(self, *names: str, length: int | None = None, finite: bool = True) -> Vector | None:
        name, value = self._take(names)
        if value is None:
            return None
        if min(value.shape) > 1:
            raise InputError(f"{name} must be a vector, but has shape {value.shape}")
        values = (value.toarray() if sparse.issparse(value) else value).ravel()
        as_vector(values if finite else np.where(np.isinf(values), 0, values), name, length)
        return values

    def rows(
        self, n: int, matrices: tuple[str, ...], sides: tuple[str, ...], needed: bool
    ) -> tuple[sparse.csr_array, Vector]:
        """As in SeDuMi, the matrix may be transposed, and b = 0 stands for a vector."""
        if {"A", "At"} <= self.unused.keys() and "At" in matrices:
            At, A = _numeric(self.unused["At"], "At"), _numeric(self.unused["A"], "A")
            if At.T.shape == A.shape and not (sparse.csr_array(At.T) != sparse.csr_array(A)).nnz:
                del self.unused["At"]
        (name, A), b = self._take(matrices), self.vector(*sides)
        if A is None and b is None and not needed:
            return sparse.csr_array((0, n)), np.zeros(0)
        if A is None or b is None:
            missing = matrices[0] if A is None else sides[0]
            raise InputError(f"{missing} is missing; the file's other arrays are {self.listing() or 'none'}")
        for matrix in (A.T, A) if name == "At" else (A, A.T):
            if matrix.shape[1] == n and (matrix.shape[0] == len(b) or (len(b) == 1 and not b.any())):
                return sparse.csr_array(matrix), np.resize(b, matrix.shape[0])
        raise InputError(f"{name} has shape {A.shape}, but there are {len(b):,} rows and {n:,} variables")

    def rows_between(self, n: int, low: str, high: str) -> tuple[sparse.csr_array, Box]:
        """A, and the bounds on Ax of these names. One of the two may be left out."""
        A = self.matrix("A")
        if (A is None) != (low not in self.unused and high not in self.unused):
            missing = "A is" if A is None else f"{low} and {high} are"
            raise InputError(f"{missing} missing; the file's other arrays are {self.listing() or 'none'}")
        if A is None:
            return sparse.csr_array((0, n)), Free(0)
        if A.shape[1] != n:
            raise InputError(f"A has shape {A.shape}, but there are {n:,} variables")
        lower, upper = (self.vector(name, length=A.shape[0], finite=False) for name in (low, high))
        return A, Box(-np.inf if lower is None else lower, np.inf if upper is None else upper)


def _is_empty(value: Any) -> bool:
    return not isinstance(value, dict) and 0 in np.shape(value)


def _numeric(value: Any, name: str) -> Any:
    """A real matrix of doubles, dense or sparse, within the limits."""
    if isinstance(value, dict) or value.dtype.kind not in "biufc" or value.ndim != 2:
        raise InputError(f"{name} must be a matrix of numbers, not text, a cell array or a structure")
    if value.dtype.kind == "c":
        raise InputError(f"{name} is complex, which is not supported")
    if max(value.shape) > 2 * limits.MAX_MATRIX_ENTRIES:
        raise InputError(
            f"{name} has shape {value.shape}, past the limit of {2 * limits.MAX_MATRIX_ENTRIES:,}"
        )
    limits.check_memory(max(value.shape), f"rows or columns of {name}", limits.PER_COEFFICIENT)
    require_sound_indices(value, name)
    return value.astype(float)


def _declared(K: Any) -> list[Declared]:
    if not isinstance(K, dict):
        raise InputError("K must be one structure, with some of the fields f, l, q, r and s")
    sizes = {}
    for field, value in K.items():
        if not _is_empty(value):
            value = _numeric(value, f"K.{field}")
            listed = as_vector(value, f"K.{field}")
            if listed.any() and field not in _CONES:
                kind = "complex variables" if field.endswith("complex") else "cones of this kind"
                raise InputError(f"{kind} ({shown('K.' + field)}) are not supported")
            if (listed < 0).any() or (listed % 1).any() or listed.sum() > limits.MAX_DIMENSION:
                raise InputError(
                    f"K.{field} must hold sizes, within the limit of {limits.MAX_DIMENSION:,} in all"
                )
            sizes[field] = [int(size) for size in listed if size]
    Blocks(sizes.get("s", ()))  # checks their limits
    return [(kind, size) for field, kind in _CONES.items() for size in sizes.get(field, ())]


def _packing(declared: list[Declared]) -> sparse.csr_array:
    """P with x = P·packed. SeDuMi keeps whole matrices; `Symmetric` a triangle, √2 off the diagonal."""
    start = sum(size for kind, size in declared if kind != "PSD")
    columns, weights = [np.arange(start)], [np.ones(start)]
    for order in (size for kind, size in declared if kind == "PSD"):
        i, j = np.sort(np.divmod(np.arange(order * order), order), axis=0)
        columns.append(start + triangle_position(i, j, order))
        weights.append(np.where(i == j, 1.0, 0.5**0.5))
        start += order * (order + 1) // 2
    indices = np.concatenate(columns)
    return sparse.csr_array(
        (np.concatenate(weights), indices, np.arange(len(indices) + 1)), (len(indices), start)
    )
