"""Printed formulas for the quantities of a model: at one lag, in the lag, or in the frequency."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice

from ...algebra.rings import Ratio
from ...core.errors import InputError, LimitError, choose
from ...core.numbers import to_text
from ...notation.formula import Chain, Tree, nodes
from ...numeric.affine import Unresolved
from ...numeric.balls import significant
from ...numeric.polynomials import dot, evaluate, lag_polynomial, ma_polynomial
from ..claims.given import Given
from ..results import Verdict
from .comparison import mismatch
from .elementary import Exact, Intervals, Value, evaluator
from .printed_model import (
    IN_THE_LAG,
    INDICES,
    Hypothesis,
    Point,
    PrintedModel,
    Sequences,
    checked_lag,
    first_lag,
    hypotheses,
    term_named,
)

_BITS = 400
_POINTS = 24
_EXTRA_LAGS = 4
_DIGITS = 8
_SHOWN_TERMS = 40
_RADIANS, _CYCLES = ("omega", "w", "lambda"), ("nu", "f")
_NO_VALUE = (Unresolved, ZeroDivisionError)


@dataclass(frozen=True)
class _Scope:
    """The model in one arithmetic."""

    arithmetic: Value  # Intervals, or Exact
    symbols: dict[str, Value]
    sequences: Sequences[Value]

    omega: Value

    def term(self, claim: Hypothesis, sequence: str, lag: int) -> Value:
        sign = claim.pi_sign if sequence == "pi" else 1
        return self.arithmetic.number(sign * self.sequences.term(sequence, lag))


class ModelComparison:
    def __init__(self, model: PrintedModel, given: Given, start: object = None) -> None:
        self.model, self.given, self.start = model, given, start
        self.points = list(islice(model.points(), _POINTS))
        if not self.points:
            raise InputError(
                "no values of the symbols were found that make the model stationary and invertible."
            )
        self.sampled = [Sequences[Value](model, partial(model.value, point=x)) for x in self.points]
        for key in given.define:
            if key in self.points[0] or term_named(key):
                raise InputError(
                    f"define.{key} would hide the name {key!r}.", advice="Call it something else."
                )

    def finding(self, name: str, tree: Tree) -> tuple[str, Verdict, str]:
        """What is computed, the verdict and a remark."""
        if not term_named(name):
            examples = [f"{sequence}1" for sequence in INDICES]
            choose(name, [*self.points[0], "f", *IN_THE_LAG, *examples], "key in printed")
        used = [x for each in (tree, *self.given.define.values()) for x in nodes(each) if isinstance(x, str)]
        claims = hypotheses(name, tree, used, bool(self.model.shape.differences))
        examples, obstacle = [], ""
        for claim in claims:
            if example := self._counterexample(claim):
                examples.append(example)
                continue
            try:
                extent = self._proof(claim)
            except _NO_VALUE:
                obstacle = "No counterexample was found, but neither was a proof."
            except LimitError as error:
                obstacle = f"No counterexample was found, but a proof is out of reach: {error.cause}"
            else:
                return "the same", "confirmed", f"{extent} {claim.remark}".strip()
        if obstacle:
            return "agrees numerically", "undecided", obstacle
        others = "No other common definition fits." if len(claims) > 1 else ""
        remark = " ".join(filter(None, (examples[0], claims[0].remark, others)))
        return self._derived_text(claims[0]), "refuted", remark

    def _evaluator(self, claim: Hypothesis, scope: _Scope, lag: Value) -> Callable[[Tree], Value]:
        """The model's own symbols, and those of ``define``, come before every other meaning of a name."""
        arithmetic = scope.arithmetic
        known = {"pi": arithmetic.pi, "i": arithmetic.i, "e": arithmetic.e}
        if claim.name == "f":
            known |= dict.fromkeys(_RADIANS, scope.omega)
            known |= dict.fromkeys(_CYCLES, scope.omega / (2 * arithmetic.pi))
        known |= scope.symbols
        if claim.sequence:
            index = INDICES[claim.sequence]
            if index in scope.symbols or index in self.given.define:
                raise InputError(f"{index} is the lag here, so it cannot be a symbol too.")
            known[index] = arithmetic.number(lag)
        defined = dict(self.given.define)

        def value(name: str) -> Value:
            if name in defined:  # only when it is used, since it may hold a lag that this formula has not
                known.pop(name, None)
                known[name] = value_of(defined.pop(name))
            if name not in known and (term := term_named(name)):
                known[name] = scope.term(claim, *term)
            return known[choose(name, known, "name")]

        value_of = evaluator(value, arithmetic)
        return value_of

    def _derived(self, claim: Hypothesis, scope: _Scope, lag: int) -> Value:
        arithmetic, sequences = scope.arithmetic, scope.sequences
        value_of = self._evaluator(claim, scope, lag)
        if claim.sequence:
            value = scope.term(claim, claim.sequence, lag)
        elif claim.name == "f":
            z: Value = arithmetic.exp(arithmetic.i * scope.omega)
            ar = sequences.whole_ar if claim.undifferenced else sequences.ar
            top, bottom = (
                arithmetic.squared_modulus(evaluate([arithmetic.number(x) for x in side], z))
                for side in (ma_polynomial(sequences.ma), lag_polynomial(ar))
            )
            value = arithmetic.number(sequences.variance) * top / bottom
        else:
            value = value_of(claim.name)
        if claim.normalized:
            value = value / scope.term(claim, "gamma", 0)
        return (
            value * evaluator(lambda _: arithmetic.pi, arithmetic)(claim.factor) * value_of(self.given.factor)
        )

    def _lags(self, claim: Hypothesis) -> range:
        """Where a counterexample counts: from the stated lag, or else past the model's order."""
        if not claim.sequence:
            return range(1)
        order = max(len(self.sampled[0].whole_ar), len(self.sampled[0].ma))
        first = order + 1 if self.start is None else checked_lag(claim.sequence, self.start, "given.from")
        return range(first, max(first, order) + order + _EXTRA_LAGS)

    def _counterexample(self, claim: Hypothesis) -> str | None:
        has_value, lags = False, self._lags(claim)
        arithmetic = Intervals(_BITS)
        for count, (point, sequences) in enumerate(zip(self.points, self.sampled)):
            omega = Fraction(7 * count % 30 + 1, 10)
            symbols = {name: arithmetic.number(x) for name, x in point.items()}
            scope = _Scope(arithmetic, symbols, sequences, arithmetic.number(omega))
            for lag in lags[:_EXTRA_LAGS] if count else lags:
                with suppress(*_NO_VALUE):
                    printed = self._evaluator(claim, scope, lag)(claim.tree)
                    derived = self._derived(claim, scope, lag)
                    has_value, gap = True, printed - derived
                    if not gap.holds_zero:
                        at = {INDICES[claim.sequence]: Fraction(lag)} if claim.sequence else {}
                        return _describe(
                            point | ({"omega": omega} if claim.name == "f" else at), printed, derived
                        )
        if not has_value:
            raise InputError(
                "it has no value",
                detail="it divides by zero, is too large, or takes a root or logarithm of a negative number.",
            )
        return None

    def _symbolic(self) -> _Scope:
        exact = Exact(self.model)
        symbols = {s.name: exact.number(s) for s in self.model.symbols}
        return _Scope(exact, symbols, Sequences[Value](self.model, exact.number), exact.omega)

    def _proof(self, claim: Hypothesis) -> str:
        """For which lags the formula is proved, or Unresolved.

        Two sequences that obey one linear recurrence are equal if they start alike.
        """
        scope = self._symbolic()
        exact: Exact = scope.arithmetic

        def holds(lag: int) -> bool:
            with suppress(*_NO_VALUE):
                return exact.is_zero(
                    self._evaluator(claim, scope, lag)(claim.tree) - self._derived(claim, scope, lag)
                )
            return False

        sequence, sequences = claim.sequence, scope.sequences
        if not sequence:
            if not holds(0):
                raise Unresolved
            return ""
        recurrence, latest = sequences.recurrence(sequence), self._lags(claim).start
        if recurrence is None:
            raise Unresolved
        first = max(latest, sequences.settled(sequence))
        lags = [exact.step + first + j for j in reversed(range(len(recurrence)))]
        unscaled = Chain(claim.tree, (("/", self.given.factor),))
        terms = [sequences.linearized(sequence, self._evaluator(claim, scope, x)(unscaled), x) for x in lags]
        if not exact.is_zero(dot(terms, recurrence)) or not all(
            map(holds, range(latest, first + len(lags) - 1))
        ):
            raise Unresolved
        while self.start is None and latest > first_lag(sequence) and holds(latest - 1):
            latest -= 1
        return f"Proved for {INDICES[sequence]} ≥ {latest}."

    def _derived_text(self, claim: Hypothesis) -> str:
        if not claim.sequence and claim.name != "f" and self.given.factor == 1:
            with suppress(LimitError, *_NO_VALUE):
                value: Ratio = self._derived(claim, self._symbolic(), 0)
                if sum(part.size for part in value.fraction) <= _SHOWN_TERMS:
                    return str(value.formula.factor())
        return "different"


def _describe(point: Point, printed: Value, derived: Value) -> str:
    def shown(value: Value) -> str:
        real, imag = significant(value.real), significant(value.imag)
        return to_text(real, _DIGITS) + (f" + ({to_text(imag, _DIGITS)})i" if imag else "")

    place = ", ".join(f"{name} = {float(x):g}" for name, x in point.items())
    return mismatch(place, shown(printed), shown(derived))
