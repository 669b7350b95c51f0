"""The Kernel: one formula, and everything that follows from it."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy
from mpmath import mp
from numpy.typing import ArrayLike

from kernelipm.errors import InputError
from kernelipm.formula import Formula, Program, derivative, exact_signs, n, plain, t, to_digits, with_mpmath
from kernelipm.kernel.parameters import Parameter, blaming, parameter_name, parse_value, shown
from kernelipm.kernel.quadrature import Array
from kernelipm.kernel.typed import Typed, working_form
from kernelipm.spelling import suggestion

if TYPE_CHECKING:
    from kernelipm.kernel.floats import FloatForms
    from kernelipm.kernel.table import Table

delta = sympy.Symbol("delta", positive=True)
_t = t  # for methods whose argument is called t
_xi = sympy.Dummy("xi", positive=True)


@dataclass(frozen=True, eq=False, repr=False)
class Kernel:
    """A kernel function ψ. Numerical forms use the default of each parameter that has no value."""

    name: str
    formula: Formula
    order: int  # the formula is ψ (0) or ψ′ (1)
    parameters: Mapping[str, Parameter]
    values: Mapping[str, sympy.Expr] = field(default_factory=dict)
    description: str = ""
    source: str = ""
    step_formula: Formula | None = None
    _: KW_ONLY
    as_written: Typed | None = None
    step_as_written: Typed | None = None

    def __repr__(self) -> str:
        return f"Kernel({self.label!r})"

    def __getstate__(self) -> dict[str, Any]:
        """Pickles leave the derived forms behind."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @property
    def label(self) -> str:
        """The name with the given values, as `load_kernel` reads it."""
        values = ",".join(f"{name}={shown(value)}" for name, value in self.values.items())
        return f"{self.name}:{values}" if values else self.name

    @property
    def typed(self) -> Typed:
        """The formula as its author gave it; `formula` is its working form."""
        return self.as_written or Typed(("psi", "dpsi")[self.order], self.formula.text, self.formula.tree)

    @property
    def reading(self) -> str:
        """What was understood, in plain text that reads back to this kernel."""
        typed = self.typed
        parts = [f"psi{chr(39) * (typed.key == 'dpsi')}(t) = {plain(typed.tree)}"]
        parts += [plain(definition.link) for definition in typed.definitions]
        for name, parameter in self.parameters.items():
            value = self.values.get(name, parameter.lower if parameter.lower == parameter.upper else None)
            parts.append(f"{name} in {parameter.range}" if value is None else f"{name} = {shown(value)}")
        return ", ".join(parts)

    @property
    def symbols(self) -> dict[str, sympy.Symbol]:
        """Those of the parameters, by name."""
        return {name: parameter.symbol for name, parameter in self.parameters.items()}

    @property
    def free_parameters(self) -> dict[str, Parameter]:
        """Those without a value, in order, with the values of the others put into their ranges."""
        given = {self.parameters[name].symbol: value for name, value in self.values.items()}
        return {name: x.at(given) for name, x in self.parameters.items() if name not in self.values}

    @cached_property
    def valued_formula(self) -> Formula:
        """`formula` with the values in: built anew, so that they meet the limits and domain checks."""
        return self._built(self.values, self.order)[0] if self.values else self.formula

    @cached_property
    def valued_step(self) -> Formula | None:
        """The same for `step_formula`, which is in `delta`."""
        if self.step_formula is None:
            return None
        typed = self.step_as_written or Typed("step", self.step_formula.text, self.step_formula.tree)
        return working_form(typed, {"delta": delta, **self.symbols, **self.values})[0]

    @exact_signs
    def with_values(self, /, **values: object) -> "Kernel":
        """The kernel with parameters fixed; a value is a number or a formula that may use n.

        A parameter on which a fixed one's range depends is fixed too, at its default.
        """
        merged = dict(self.values)
        with blaming(f"kernel {self.name}"):
            for typed, value in values.items():
                if (name := parameter_name(typed)) not in self.parameters:
                    raise InputError(f"unknown parameter {typed!r}; {suggestion(name, self.parameters)}")
                with blaming(name):
                    merged[name] = parse_value(value)
            for name, parameter in reversed(list(self.parameters.items())):
                for symbol in parameter.depends_on if name in merged else ():
                    merged.setdefault(symbol.name, self.parameters[symbol.name].default)
            ordered = {name: merged[name] for name in self.parameters if name in merged}
            if (key := tuple(ordered.items())) not in self._variants:
                self._variants[key] = self._variant(ordered)
        return self._variants[key]

    def _variant(self, values: dict[str, sympy.Expr]) -> "Kernel":
        given = {self.parameters[name].symbol: value for name, value in values.items()}
        for name, value in values.items():
            self.parameters[name].check(value, given)
        variant = replace(self, values=values)
        if counts := {name: values[name] for name in self.typed.counts if name in values}:
            formula, order = self._built(counts)
            variant = replace(variant, formula=formula, order=order)
        variant.expression(variant.order)  # a value may leave the formula undefined
        return variant

    def at_defaults(self) -> "Kernel":
        """Each free parameter at its default, unless that uses n. If none changes, the kernel itself."""
        defaults = {name: x.default for name, x in self.free_parameters.items() if x.default.is_number}
        return self.with_values(**defaults) if defaults else self

    @property
    def needs_rank(self) -> bool:
        return any(value.has(n) for value in self._settled.values())

    @exact_signs
    def at_rank(self, rank: int) -> "Kernel":
        """The kernel with the rank of a problem put in for n."""
        ranked = {name: value.subs(n, rank) for name, value in self._settled.items() if value.has(n)}
        if not ranked:
            return self
        with blaming(f"at rank n = {rank}"):
            return self.with_values(**ranked)

    @exact_signs
    def expression(self, k: int) -> sympy.Expr:
        """The k-th derivative, exact, with parameters that have no value left as symbols."""
        if k not in self._expressions:
            if k == self.order:
                self._expressions[k] = self.valued_formula.expr
            elif k > self.order:
                self._expressions[k] = derivative(self.expression(k - 1))
            else:
                self._expressions[k] = sympy.Integral(self.expression(1).xreplace({t: _xi}), (_xi, 1, t))
        return self._expressions[k]

    def psi(self, t: ArrayLike) -> Array:
        return self.floats.psi(t)

    def dpsi(self, t: ArrayLike) -> Array:
        return self.floats.dpsi(t)

    def d2psi(self, t: ArrayLike) -> Array:
        return self.floats.d2psi(t)

    def d3psi(self, t: ArrayLike) -> Array:
        return self.floats.d3psi(t)

    def rho(self, s: ArrayLike) -> Array:
        """The inverse of −ψ′/2 on (0, 1], for s ≥ 0; nan where a finite barrier does not reach s."""
        return self.floats.rho(s)

    def varrho(self, s: ArrayLike) -> Array:
        """The inverse of ψ on [1, ∞), for s ≥ 0."""
        return self.floats.varrho(s)

    def default_step(self, delta: ArrayLike) -> Array:
        """1/ψ″(ρ(2δ)), the step of the theory."""
        return self.floats.default_step(delta)

    def closed_form_step(self, delta: ArrayLike) -> Array:
        """The explicit lower bound on the step that the kernel's file gives."""
        return self._closed_form_step(delta)

    def precise(self, k: int, t: object, digits: int = 50) -> Any:
        """The k-th derivative at t as an mpmath number; a string is read as an exact decimal."""
        if k not in self._programs:
            self._programs[k] = with_mpmath(self._numeric.expression(k), (_t,))
        return to_digits(lambda: self._programs[k](mp.mpf(t)), digits)

    def _built(self, values: Mapping[str, sympy.Expr], order: int | None = None) -> tuple[Formula, int]:
        return working_form(self.typed, {"t": t, **self.symbols, **values}, order)

    @cached_property
    def _settled(self) -> dict[str, sympy.Expr]:
        return {name: self.values.get(name, parameter.default) for name, parameter in self.parameters.items()}

    @cached_property
    def _numeric(self) -> "Kernel":
        """This kernel with a number for every parameter."""
        for name, value in self._settled.items():
            if value.has(n):
                raise InputError(f"kernel {self.name}: {name} = {shown(value)} needs a rank; call at_rank(n)")
        return self.with_values(**self._settled) if self.free_parameters else self

    @cached_property
    def floats(self) -> "FloatForms":
        """The tables behind the float64 forms, for compiled code. Not part of the public interface."""
        from kernelipm.kernel.floats import FloatForms  # an audit needs no tables

        if self._numeric is not self:
            return self._numeric.floats
        return FloatForms(self.expression, self.valued_formula.requirements)

    @cached_property
    def _closed_form_step(self) -> "Table":
        from kernelipm.kernel.sampling import formula_sampler
        from kernelipm.kernel.table import Table

        if (step := self._numeric.valued_step) is None:
            raise InputError(
                f"kernel {self.name} has no closed_form_step in its file; choose another step rule"
            )
        return Table(formula_sampler(step.expr, delta), outside=float("nan"))

    @cached_property
    def _variants(self) -> dict[tuple[tuple[str, sympy.Expr], ...], "Kernel"]:
        return {tuple(self.values.items()): self}

    @cached_property
    def _expressions(self) -> dict[int, sympy.Expr]:
        return {}

    @cached_property
    def _programs(self) -> dict[int, Program]:
        return {}
