"""A determinant that stays unexpanded while it holds symbols."""

from collections.abc import Sequence
from math import isqrt

import mpmath
import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix
from sympy.printing.printer import Printer

from ..core.types import S
from ..numeric.linear import as_rows


def _rows(entries: Sequence[S]) -> list[list[S]]:
    return as_rows(entries, isqrt(len(entries)))


def _expanded(*entries: sympy.Expr) -> sympy.Expr:
    matrix = DomainMatrix.from_Matrix(sympy.Matrix(_rows(entries)))
    # The characteristic polynomial needs no division, which is slow with symbols.
    return (-1) ** matrix.shape[0] * matrix.domain.to_sympy(matrix.charpoly()[-1])


class Det(sympy.Function):  # type: ignore[misc]  # sympy is untyped
    """The determinant of the square matrix with these entries, row by row.

    Unlike sympy's ``Determinant`` it turns into a number as soon as its entries do, so ``subs`` gives
    numbers. ``doit()`` writes it out.
    """

    @classmethod
    def eval(cls, *entries: sympy.Expr) -> sympy.Expr | None:
        return _expanded(*entries) if all(x.is_number for x in entries) else None

    def doit(self, **hints: object) -> sympy.Expr:
        return _expanded(*(x.doit(**hints) for x in self.args))

    @staticmethod
    def _imp_(*entries: mpmath.mpf | np.ndarray) -> mpmath.mpf | np.ndarray:
        """What ``lambdify`` calls. It broadcasts over arrays, and keeps the precision of mpf."""
        size = isqrt(len(entries))
        if not any(isinstance(x, mpmath.mpf) for x in entries):
            stacked = np.stack(np.broadcast_arrays(*entries), axis=-1)
            return np.linalg.det(stacked.reshape(*stacked.shape[:-1], size, size))
        return mpmath.det(_rows(entries))

    def _sympystr(self, printer: Printer) -> str:
        return f"Det({printer._print(_rows(self.args))})"

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        body = r" \\ ".join(" & ".join(map(printer._print, row)) for row in _rows(self.args))
        return rf"\begin{{vmatrix}}{body}\end{{vmatrix}}" + (f"^{{{exp}}}" if exp else "")
