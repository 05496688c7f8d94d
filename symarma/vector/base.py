"""The fields of a system, how it compares and prints, and what all its methods share."""

import textwrap
from collections.abc import Iterable, Set
from dataclasses import dataclass, fields
from functools import cached_property, partial
from typing import Self

import numpy as np
import sympy
from numpy.typing import ArrayLike

from ..algebra.printing import unused_stem
from ..algebra.rings import Ring
from ..core.errors import InputError, quoted
from ..core.numbers import is_formula, to_sympy
from ..core.output import Output
from ..core.types import Number
from ..derive.solvers.equations import numbered_names
from ..notation.system import System, check_state, system_lines
from ..process.model.base import output_for
from .exchange import ARRAYS
from .matrices import checked_array, each, independent_shocks, symmetrized
from .state_space import StateSpace
from .transfer import Transfer

_CLEARLY_POSITIVE = 1e-8  # the least eigenvalue over the largest, above which float64 decides


def checked_names(given: Iterable[str]) -> tuple[str, ...]:
    names = () if isinstance(given, str | Set) or not isinstance(given, Iterable) else tuple(map(str, given))
    if not names or len(set(names)) < len(names):
        raise InputError(f"expected a list of different names, not {quoted(given)}.")
    return names


@dataclass(frozen=True, init=False, eq=False)
class SystemBase:
    """The checked matrices of a system. ``VARMA`` documents them."""

    ar: np.ndarray
    ma: np.ndarray
    covariance: np.ndarray
    names: tuple[str, ...]
    shocks: tuple[str, ...]
    impact: np.ndarray
    contemporaneous: np.ndarray
    intercept: np.ndarray

    def __init__(
        self,
        ar: ArrayLike = (),
        ma: ArrayLike = (),
        covariance: ArrayLike | None = None,
        names: Iterable[str] | None = None,
        *,
        shocks: Iterable[str] | None = None,
        impact: ArrayLike | None = None,
        contemporaneous: ArrayLike | None = None,
        intercept: ArrayLike | None = None,
    ) -> None:
        given = zip(ARRAYS, (impact, ar, ma, covariance, contemporaneous, intercept))
        arrays = {name: checked_array(x, name, symbols=True) for name, x in given if x is not None}
        arrays = {name: x for name, x in arrays.items() if x.size}
        k, r = next((x.shape[-2:] for x in arrays.values() if x.ndim > 1), (0, 0))
        if not k:
            raise InputError(
                "a VARMA needs a matrix: ar and ma are lists of matrices, and covariance is one."
            )
        r = r if "impact" in arrays else k
        zeros = (np.zeros(shape, int) for shape in ((0, k, k), (0, k, r), (k, k), k))
        defaults = np.eye(k, r, dtype=int), next(zeros), next(zeros), np.eye(r, dtype=int), *zeros
        for name, default in zip(ARRAYS, defaults):
            array, is_list = arrays.setdefault(name, default), not default.size
            if array.shape[is_list:] != default.shape[is_list:]:
                raise InputError(
                    f"{name} must have the shape {default.shape}, not {array.shape}.".replace("(0,", "(lags,")
                )
        arrays["covariance"] = symmetrized(arrays["covariance"], "covariance")
        for array in arrays.values():
            array.flags.writeable = False
        names = checked_names(numbered_names("x", k) if names is None else names)
        shocks = checked_names(
            numbered_names(unused_stem("e", map(sympy.Symbol, names)), r) if shocks is None else shocks
        )
        vars(self).update(arrays, names=names, shocks=shocks)
        check_state(max(k, r), max(len(self.ar), len(self.ma)))
        if len(names) != k or len(shocks) != r or set(names) & set(shocks):
            raise InputError(f"the matrices need {k} names of series, and {r} other names of shocks.")
        if (self.contemporaneous.diagonal() != 0).any():
            raise InputError("the diagonal of contemporaneous must be zero.")
        sizes = [0] if self.covariance.dtype == object else np.linalg.eigvalsh(self.covariance)
        if sizes[0] <= _CLEARLY_POSITIVE * sizes[-1]:
            independent_shocks(each(Ring.holding(self.covariance.flat), self.covariance))
        self._states  # noqa: B018  # equations that determine nothing are refused at once

    @classmethod
    def _of(cls, system: System) -> Self:
        ar, ma = (
            x[: 1 + max(np.nonzero(x != 0)[0], default=0)]
            for x in np.dsplit(system.weights, [len(system.names)])
        )
        return cls(
            ar[1:],
            ma[1:],
            system.covariance,
            system.names,
            shocks=system.shocks,
            impact=ma[0],
            contemporaneous=ar[0],
            intercept=system.intercept,
        )

    @cached_property
    def _system(self) -> System:
        sides = np.concatenate([[self.contemporaneous], self.ar]), np.concatenate([[self.impact], self.ma])
        count = max(map(len, sides))
        weights = np.dstack(
            [np.concatenate([x, np.zeros((count - len(x), *x.shape[1:]), int)]) for x in sides]
        )
        return System(weights, self.intercept, self.covariance, self.names, self.shocks)

    @cached_property
    def _states(self) -> StateSpace:
        return StateSpace.of(self._system)

    @cached_property
    def _kept_transfer(self) -> Transfer:
        return Transfer(self._system)

    @property
    def _transfer(self) -> Transfer:
        self._kept_transfer.ring.reset()  # the limit on work is for each call
        return self._kept_transfer

    @cached_property
    def _values(self) -> list[Number]:
        return self._system.values

    @cached_property
    def _symbols(self) -> tuple[sympy.Symbol, ...]:
        return tuple(sorted(set().union(*(x.free_symbols for x in self._values if is_formula(x))), key=str))

    def _output(self, digits: int | None, *others: Number) -> Output:
        if digits is not None and self._symbols:
            raise InputError("digits needs numbers, and the system has symbols.", advice="Use subs first.")
        return output_for([*self._values, *others], digits)

    def _key(self) -> tuple[object, ...]:
        return self.names, self.shocks, len(self.ar), len(self.ma), *map(to_sympy, self._values)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, SystemBase) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[object, ...]:
        return partial(type(self), **{x.name: getattr(self, x.name) for x in fields(self)}), ()

    def __str__(self) -> str:
        return "\n".join(system_lines(self._system, latex=False))

    def __repr__(self) -> str:
        return f'VARMA.parse("""\n{textwrap.indent(str(self), "    ")}\n""")'

    def latex(self) -> str:
        """Write the equations in LaTeX, for use in math mode. ``sympy.latex(system)`` gives the same.

        Returns
        -------
        str
            An ``aligned`` environment, with one equation a line.
        """
        lines = " \\\\\n".join(system_lines(self._system, latex=True))
        return f"\\begin{{aligned}}\n{lines}\n\\end{{aligned}}"

    def _latex(self, printer: object) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"
