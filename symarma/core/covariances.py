"""The checks that every solver makes on a covariance sequence."""

from collections.abc import Sequence
from fractions import Fraction

from . import limits
from .containers import as_list
from .errors import InputError, LimitError
from .numbers import as_numbers, exact, is_formula, to_text
from .precision import Output
from .types import Number

_SYMMETRY = Fraction(1, 10**6)  # of R(0); the halves of a computed list may differ by rounding
_SHOWN_DIGITS = 8


def read_covariances(autocovariance: object, digits: int | None) -> tuple[tuple[Number, ...], Output]:
    items = as_list(autocovariance, "autocovariance")
    if not items:
        raise InputError("autocovariance is empty; give R(0), R(1), ..., R(m).")
    limits.whole(len(items) - 1, "the order (the number of covariances less one)", limits.ORDER)
    values = as_numbers(items, "autocovariance")
    if (values[0] if isinstance(values[0], float) else exact(values[0])) <= 0:
        raise InputError(
            f"R(0) is a variance and must be positive, not {to_text(exact(values[0]), 6)}.",
            advice=two_sided_advice([exact(value) for value in values]),
        )
    output = Output.of(values, digits)
    if len(values) * output.digits > limits.ORDER_TIMES_DIGITS:
        raise LimitError(
            f"{len(values)} covariances at {output.digits:,} digits are past the limit of "
            f"{limits.ORDER_TIMES_DIGITS:,} digits in all.",
            advice="Ask for fewer digits.",
        )
    return values, output


def rational(values: Sequence[Number], task: str) -> list[Fraction]:
    """The exact values, for a task that must decide things about them exactly."""
    for value in values:
        if is_formula(value):
            raise InputError(
                f"{task} needs rational covariances, not {value}.", advice="Evaluate it first, with sympy.N."
            )
    return [exact(value) for value in values]


def two_sided_advice(values: Sequence[Fraction]) -> str:
    """A hint if the values look like R(-m), ..., R(m), and else nothing."""
    m, odd = divmod(len(values), 2)
    peaked = odd and m and values[m] == max(map(abs, values)) > abs(values[0])
    if not peaked or any(abs(x - y) > values[m] * _SYMMETRY for x, y in zip(values, reversed(values))):
        return ""
    return (
        f"The list looks two-sided, R(-{m}), ..., R({m}). "
        f"Give only its last {m + 1} values, from R(0) = {to_text(values[m], _SHOWN_DIGITS)} on."
    )
