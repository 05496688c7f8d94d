"""The lambdified forms of a derivation that users call."""

from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np

from ..core.errors import InputError, choose
from ..core.numbers import as_number, exact, is_formula
from ..core.precision import Output, converge, lift
from .part import Part


@dataclass(frozen=True, repr=False)
class Lambdified:
    """A part as a function. Pass ``arguments`` in order or by name; it returns ``outputs``."""

    part: Part
    output: Output

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(map(str, self.part.arguments))

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.part.outputs

    def __repr__(self) -> str:
        return f"<function ({', '.join(self.arguments)}) -> ({', '.join(self.outputs)})>"

    def __call__(self, *values: Any, **named: Any) -> Any:
        later = self.arguments[len(values) :]
        for name in named:
            choose(name, later, "argument")
        if len(values) + len(named) != len(self.arguments):
            raise InputError(
                f"expected {len(self.arguments)} arguments ({', '.join(self.arguments)}), "
                f"got {len(values) + len(named)}."
            )
        values += tuple(named[name] for name in later)
        return self._with_numpy(values) if self.output.kind == "float" else self._with_mpmath(values)

    def _with_numpy(self, values: tuple[Any, ...]) -> np.ndarray:
        try:
            arrays = [self._array(value, name) for value, name in zip(values, self.arguments)]
            shape = np.broadcast_shapes(*(a.shape for a in arrays))
        except ValueError as error:
            raise InputError(f"the arguments must be numbers or arrays that broadcast: {error}") from None
        results = self.part.evaluate(*arrays, functions=np)
        return np.array([np.broadcast_to(r, shape) for r in results]).reshape(len(results), *shape)

    @staticmethod
    def _array(value: Any, name: str) -> np.ndarray:
        array = np.asarray(value)
        if array.dtype.kind in "iufc":  # integers would overflow silently
            return array.astype(np.result_type(array, float), copy=False)
        return np.array([float(as_number(v, name)) for v in array.flat]).reshape(array.shape)

    def _with_mpmath(self, values: tuple[Any, ...]) -> tuple[Any, ...]:
        pairs = [
            (as_number(v.real, name), as_number(v.imag, name))
            if isinstance(v, complex | mpmath.mpc)
            else (as_number(v, name), 0)
            for v, name in zip(values, self.arguments)
        ]
        if self.part.is_rational and not any(imag or is_formula(real) for real, imag in pairs):
            try:  # exact evaluation: no cancellation can cost a digit
                return self.output.rounded(self.part.evaluate(*(exact(real) for real, _ in pairs)))
            except ZeroDivisionError:
                raise InputError("a denominator of the formula is zero at these arguments.") from None

        def compute(ctx: Any) -> list[Any]:
            lifted = [ctx.mpc(lift(ctx, a), lift(ctx, b)) if b else lift(ctx, a) for a, b in pairs]
            return self.part.evaluate(*lifted, functions=ctx)

        return self.output.complex(converge(compute, self.output.digits, "the value of the formula"))
