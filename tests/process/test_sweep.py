"""Every public call on degenerate and seasonal models, and fits of degenerate data.

A call either answers, with nothing undefined in the answer, or raises a SymarmaError. Sequences and their
closed forms equal plain recursions, which use none of the package's algebra.
"""

import dataclasses
import inspect
import pickle
from collections.abc import Mapping
from fractions import Fraction as F
from functools import cache
from itertools import accumulate
from numbers import Number

import mpmath
import numpy as np
import pytest
import sympy

import symarma as sa

from ..support import fraction

pytestmark = pytest.mark.filterwarnings("ignore::symarma.SymarmaWarning")

A, B, K = sympy.symbols("a B k")
POINT = {"a": F(3, 10), "b": F(2, 5)}  # where formulas in symbols are compared
SIGMA2, MEAN = 2, 3
SERIES = [1.0, -2.0, 0.5, 3.0, 2.0, -1.0, 0.0, 4.0, 1.5, -0.5] * 3


@dataclasses.dataclass(frozen=True)
class Case:
    """The two sides of a model, and the form in which the package gets them."""

    ar: str
    ma: str = "1"
    form: str = "exact"  # or "float", "mpf", "padded" with zeros, or "written" in its factors

    def __str__(self):
        return f"{self.ar}:{self.ma}:{self.form}".replace(" ", "")

    @property
    def sides(self):
        return [sympy.sympify(x.replace(")(", ")*("), rational=True) for x in (self.ar, self.ma)]

    @property
    def symbols(self):
        return set().union(*(x.free_symbols for x in self.sides)) - {B}

    def model(self):
        if self.form == "written":
            return sa.ARMA.parse(f"({self.ar}) X = ({self.ma}) e", SIGMA2, MEAN)
        ar, ma = (sympy.Poly(x, B).all_coeffs()[-2::-1] for x in self.sides)
        number = {"float": float, "mpf": lambda x: mpmath.mpf(float(x))}.get(self.form, lambda x: x)
        zeros = [0, 0] if self.form == "padded" else []
        ar, ma = [number(-x) for x in ar] + zeros, [number(x) for x in ma] + zeros
        return sa.ARMA(ar, ma, number(SIGMA2), MEAN)


CASES = [
    # White noise, pure AR and MA, and repeated roots.
    Case("1"),
    Case("1", form="padded"),
    Case("1 - B/2", form="float"),
    Case("1", "1 + B/2", "padded"),
    Case("(1 - B/2)^2", form="mpf"),
    # Factors that cancel.
    Case("1 - B", "1 - B", "float"),
    Case("(1 - 2*B)(1 + B/2)", "1 - 2*B", "written"),
    Case("1 - B/2", "1 - 2*B"),  # only in the covariances
    # Roots on and inside the unit circle.
    Case("1 + B/2", "1 + B"),
    Case("1", "(1 - B)^2", "float"),
    Case("1", "1 + 2*B", "written"),
    Case("1 - 2*B", "1 + B"),
    Case("1 - B", form="float"),
    # Seasons.
    Case("1 - B^2/4"),
    Case("1 + B^4/2", "1 - B^4", "float"),
    Case("1 - B^7/2", form="written"),
    Case("1 - B^12/4", form="float"),
    Case("(1 - B)(1 - B^4)", "(1 - B/2)(1 - B^4)", "written"),
    # Symbols.
    Case("1 - a*B", "1 - a*B", "written"),
    Case("1 - B", "1 + b*B"),
    Case("1 + a*B^4", form="written"),
]
CLOSED_FORM_CASES = [
    *CASES,
    Case("1 - B/2 + B^2/4"),  # a cycle of 6, with no season written
    Case("1 - B/2 - B^3/4", "1 + B"),
    Case("1 + B + B^2 + B^3"),
    Case("(1 - B)^3"),
    Case("1 - B/2", "1 + B^7/2"),
    Case("1 + B^2/4", "1 + B/2"),
    Case("1 + B^3/2", "1 + B/2"),
    Case("1 + B^7/4"),
    Case("1 + B^12/2", "1 - B^12"),
    Case("1 - 2*B^4", "1 + 3*B^4"),
    Case("(1 - B^4/2)^2"),
    Case("(1 - B/2)(1 + B^4/2)"),
    Case("(1 - B/2)(1 - B^4/16)"),  # a root that the plain and the seasonal factor share
    Case("(1 - B^3/2)(1 + B^4/2)"),
    Case("(1 - B^4)(1 - B^12/2)", form="written"),
    Case("(1 - B)(1 - B^12)", "(1 - 2*B/5)(1 - 3*B^12/5)", "written"),
    Case("1 - B/sqrt(2)"),
    Case("1 - a*B", "1 + b*B", "padded"),
    Case("(1 - a*B)^2", form="written"),
]


# The recursions.


@cache
def polynomials(case):
    """The AR and MA polynomials in fractions, from lag 0 and without common factors."""
    ar, ma = (x.subs(POINT) for x in case.sides)
    sides = [sympy.Poly(x, B).all_coeffs()[::-1] for x in sympy.fraction(sympy.cancel(ar / ma))]
    return [[as_fraction(x / side[0]) for x in side] for side in sides]


def as_fraction(x):
    return F(str(x if x.is_Rational else x.evalf(60)))


def quotient(top, bottom, count):
    values = []
    for k in range(count):
        known = sum(x * y for x, y in zip(bottom[1:], reversed(values)))
        values.append((top[k] if k < len(top) else F(0)) - known)
    return values


def solved(rows):
    """Gauss-Jordan elimination on an augmented matrix."""
    for i in range(len(rows)):
        j = next(j for j in range(i, len(rows)) if rows[j][i])
        rows[i], rows[j] = rows[j], rows[i]
        pivot = [x / rows[i][i] for x in rows[i]]
        rows = [[x - row[i] * y for x, y in zip(row, pivot)] if row[i] else row for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def is_stable(polynomial):
    while len(polynomial) > 1:
        last = polynomial[-1] / polynomial[0]
        if abs(last) >= 1:
            return False
        polynomial = [x - last * y for x, y in zip(polynomial[:-1], reversed(polynomial))]
    return True


def ma_weights(ar, ma, count):
    return quotient(ma, ar, count)


def ar_weights(ar, ma, count):
    return quotient(ar, ma, count)


def forecast_variances(ar, ma, count):
    return list(accumulate(SIGMA2 * x**2 for x in ma_weights(ar, ma, count)))


def autocovariances(ar, ma, count):
    psi = ma_weights(ar, ma, len(ma))
    right = [SIGMA2 * sum(x * y for x, y in zip(ma[k:], psi)) for k in range(count + len(ar))]
    rows = [[F(0)] * len(ar) + [right[k]] for k in range(len(ar))]
    for k, row in enumerate(rows):
        for j, x in enumerate(ar):
            row[abs(k - j)] += x
    gamma = solved(rows)
    for k in range(len(ar), count):
        gamma.append(right[k] - sum(x * y for x, y in zip(ar[1:], reversed(gamma))))
    return gamma[:count]


def mean_variances(ar, ma, count):
    gamma = autocovariances(ar, ma, count)
    return [sum((n - abs(k)) * gamma[abs(k)] for k in range(1 - n, n)) / n**2 for n in range(1, count + 1)]


def partial_autocorrelations(ar, ma, count):
    gamma = autocovariances(ar, ma, count)
    values, phi, error = [F(1)], [], gamma[0]
    for k in range(1, count):
        last = (gamma[k] - sum(x * gamma[k - j] for j, x in enumerate(phi, 1))) / error
        phi = [x - last * y for x, y in zip(phi, reversed(phi))] + [last]
        error *= 1 - last**2
        values.append(last)
    return values


# For each closed form: the recursion, its first index, and the method that gives the same in numbers.
CLOSED_FORMS = {
    "ma_weights_formula": (ma_weights, 0, "ma_weights"),
    "ar_weights_formula": (ar_weights, 0, "ar_weights"),
    "forecast_variance": (forecast_variances, 1, "forecast_variance"),
    "autocovariance_formula": (autocovariances, 0, "autocovariance"),
    "mean_variance": (mean_variances, 1, "mean_variance"),
    "partial_autocorrelation_formula": (partial_autocorrelations, 0, "partial_autocorrelation"),
}
NEED_STATIONARITY = {autocovariances, mean_variances, partial_autocorrelations}


# The rule.


def is_undefined(x):
    """Whether there is a nan or an infinity anywhere in an answer."""
    if isinstance(x, sympy.Basic | sympy.MatrixBase):
        return x.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)
    if isinstance(x, str):
        return bool({"nan", "zoo"} & set(x.lower().split()))
    if isinstance(x, Number):
        return not isinstance(x, int | F) and not mpmath.isfinite(x)
    if isinstance(x, np.ndarray):
        return is_undefined(x.tolist())
    if isinstance(x, Mapping):
        return is_undefined(list(x.values()))
    if isinstance(x, sa.Derivation):
        return is_undefined(x.equations)
    if dataclasses.is_dataclass(x):
        return any(is_undefined(getattr(x, f.name)) for f in dataclasses.fields(x) if f.name[0] != "_")
    return isinstance(x, list | tuple) and any(map(is_undefined, x))


def fault(call, *arguments):
    """What is wrong with a call, or None."""
    try:
        answer = call(*arguments)
    except sa.SymarmaError:
        return None
    except Exception as error:
        return f"raises {error!r}"
    return f"gives {answer!r:.200}" if is_undefined(answer) else None


def faults(table, *arguments):
    return [
        f"{name}, call {i}: {found}"
        for name, calls in table.items()
        for i, call in enumerate(calls, 1)
        if (found := fault(call, *arguments))
    ]


def public(kind):
    return {x for x in [*dir(kind), *(f.name for f in dataclasses.fields(kind))] if not x.startswith("_")}


def member(name, *argument_lists):
    """An entry that reads a property, or calls a method with each list of arguments."""
    if not argument_lists:
        return {name: [lambda x: getattr(x, name)]}
    return {name: [lambda x, each=each: getattr(x, name)(*each) for each in argument_lists]}


# Models.

DIGITS = 20
LAGS = [(0,), (1,), (3,), (0, DIGITS), (3, DIGITS)]
SIZES = [(1,), (2,), (1, DIGITS), (3, DIGITS)]
CONVENTIONS = ["standard", "box-jenkins", "lag-polynomial", "tovstik", "samara"]
MEMBERS = {
    **member("ar"),
    **member("ma"),
    **member("sigma2"),
    **member("mean"),
    **member("order"),
    **member("is_stationary"),
    **member("is_invertible"),
    **member("variance", (), (DIGITS,)),
    **member("autocovariance", *LAGS),
    **member("autocorrelation", *LAGS),
    **member("partial_autocorrelation", *LAGS),
    **member("ma_weights", *LAGS),
    **member("ar_weights", *LAGS),
    **member("bartlett", (0,), (1,), (2, DIGITS)),
    **member("forecast_variance", *SIZES),
    **member("mean_variance", *SIZES),
    **member("spectral_density", (0,), ([],), ([0.0, np.pi],), (sympy.pi,), (K,), ([0, sympy.pi], DIGITS)),
    **member("asymptotic_covariance", (), ("moments",), ("ml", DIGITS)),
    **member("truncated", ("0.99",), (0.1, DIGITS)),
    **member("differenced", ()),
    **member("reduced", ()),
    **member("invertible", (), (DIGITS,)),
    **member("downsample", (1,), (2,), (2, DIGITS)),
    **member("aggregate", (1,), (2,), (2, DIGITS)),
    **member("simulate", (0,), (1, 0), (3, 0), (None, None, [1]), (1, 0, lambda g, n: g.normal(size=n))),
    **member("loglikelihood", ([],), ([1],), ([MEAN] * 15,), (SERIES,), (SERIES[:2], DIGITS)),
    **member("residuals", ([],), ([1],), ([MEAN] * 15,), (SERIES,)),
    **member("forecast", ([], 1), ([1], 1), ([1, 2], 3), ([MEAN] * 15, 1), (SERIES, 2)),
    **member("subs", ({},), ({"a": 0},), ({"a": 1},), ({"b": -1},)),
    **member("to_convention", *((x,) for x in CONVENTIONS), ("tovstik", DIGITS)),
    **member("to_json", ()),
    **member("latex", ()),
    **member("to_statsmodels", ()),
    "add": [lambda m: m + m, lambda m: m + sa.ARMA(), lambda m: m.add(sa.ARMA([1]), DIGITS)],
    "ar_roots": [lambda m: m.ar_roots(), lambda m: m.ar_roots(DIGITS, characteristic=True)],
    "ma_roots": [lambda m: m.ma_roots(DIGITS), lambda m: m.ma_roots(characteristic=True)],
    "parse": [lambda m: m.parse(str(m))],
    "from_json": [lambda m: m.from_json(m.to_json())],
    "from_roots": [lambda m: m.from_roots(m.ar_roots(), m.ma_roots())],
    "from_statsmodels": [lambda m: m.from_statsmodels(m.to_statsmodels())],
    "from_convention": [lambda m, x=x: m.from_convention(x, **m.to_convention(x)) for x in CONVENTIONS],
}


def identified(model, extra=0, **options):
    p, q = (n + extra for n in model.order)
    return sa.identify(model.autocovariance(p + q), p, q, **options)


def solved_moments(model, backend):
    solver = sa.derive.moments(model).solver(backend)
    gamma = at_point(model).differenced().autocovariance(len(solver.arguments) - 1)
    return solver(*gamma)


def at_point(model):
    names = {x.name for value in model.ar + model.ma for x in sympy.sympify(value).free_symbols}
    return model.subs({x: POINT[x] for x in names})


def uses_of(derivation):
    """Each way to show or evaluate what a function of ``derive`` gives for a model."""
    derived = cache(derivation)

    def evaluated(model, backend):
        function = derived(model).lambdify(backend)
        return function(*(POINT.get(str(x), F(1, 2)) for x in function.arguments))

    return [
        derived,
        lambda m: derived(m).text(),
        lambda m: derived(m).latex(),
        lambda m: derived(m).code("c"),
        lambda m: compile(derived(m).code("python"), "derived", "exec"),
        lambda m: evaluated(m, "mpmath"),
        lambda m: evaluated(m, "numpy"),
    ]


DERIVATIONS = [
    "autocorrelation",
    "autocovariance",
    "invertibility",
    "moments",
    "spectral_density",
    "stationarity",
]
FUNCTIONS = {
    "display": [str, repr, hash, sympy.latex, lambda m: m._repr_latex_()],
    "pickle": [lambda m: pickle.loads(pickle.dumps(m))],
    "identify": [
        identified,
        lambda m: identified(m, extra=1),
        lambda m: identified(m, digits=DIGITS),
        lambda m: identified(m, method="yule-walker"),
    ],
    "factorize": [lambda m: sa.factorize(m.autocovariance(m.order[1]))],
    "fit_covariances": [lambda m: sa.fit_covariances(m.autocovariance(sum(m.order) + 1), *m.order).model],
    "fit": [lambda m: sa.fit(SERIES, model=m).estimates],
    "solver": [lambda m: solved_moments(m, "mpmath")],
}


ZERO_IN_SYMBOLS = A * (1 - A) - A + A**2
ZERO_IN_RADICALS = (1 + sympy.sqrt(2)) ** 2 - 3 - 2 * sympy.sqrt(2)
ODD_PARAMETERS = {
    "a zero that is not multiplied out": {"ar": [ZERO_IN_SYMBOLS]},
    "a one that is not multiplied out": {"ar": [1 + ZERO_IN_SYMBOLS]},
    "beyond the range of floats": {"ma": ["1e400"]},
    "the least float": {"ar": [5e-324]},
    "a huge variance": {"ar": [0.5], "sigma2": 1e308},
}


def test_every_member_of_a_model_is_swept():
    assert public(sa.ARMA) == {*MEMBERS, *CLOSED_FORMS}


def test_every_derivation_of_a_model_is_swept():
    functions = {name: x for name in sa.derive.__all__ if inspect.isfunction(x := getattr(sa.derive, name))}
    takes_model = {name for name, x in functions.items() if "or ARMA" in inspect.getdoc(x)}
    assert takes_model == set(DERIVATIONS)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_members_answer_or_refuse(case):
    assert not faults(MEMBERS, case.model())


@pytest.mark.parametrize("case", CASES, ids=str)
def test_functions_of_a_model_answer_or_refuse(case):
    derivations = {name: uses_of(getattr(sa.derive, name)) for name in DERIVATIONS}
    assert not faults(FUNCTIONS | derivations, case.model())


@pytest.mark.parametrize("name", ODD_PARAMETERS)
def test_odd_parameters_are_answered_or_refused(name):
    assert not faults(MEMBERS | FUNCTIONS, sa.ARMA(**ODD_PARAMETERS[name]))


@pytest.mark.parametrize("zero", [ZERO_IN_SYMBOLS, ZERO_IN_RADICALS], ids=["symbols", "radicals"])
def test_a_coefficient_that_multiplies_out_to_zero_is_zero(zero):
    model = sa.ARMA([zero], [zero])
    assert model.invertible().variance() == 1
    assert model.ar_roots() == model.ma_roots() == ()
    assert [model.ma_weights_formula(K).subs(K, k) for k in range(3)] == [1, 0, 0]


def is_close(found, true, digits=25):
    value = sympy.sympify(found).subs(POINT)
    error = value - sympy.Rational(true)
    if not error.is_Rational:
        error = value.evalf(digits + 15) - sympy.Rational(true)
    return bool(error.is_finite and abs(error) * 10**digits <= max(1, abs(true)))


def expected(case, name):
    """The true values by index, past two seasons; None if the model has no such sequence."""
    recursion, first, _ = CLOSED_FORMS[name]
    ar, ma = polynomials(case)
    if recursion in NEED_STATIONARITY and not is_stable(ar):
        return None
    return dict(enumerate(recursion(ar, ma, 2 * max(len(ar), len(ma)) + 2), first))


@pytest.mark.parametrize("name", CLOSED_FORMS)
@pytest.mark.parametrize("case", CLOSED_FORM_CASES, ids=str)
def test_closed_forms_equal_the_recursions(case, name):
    method, true = getattr(case.model(), name), expected(case, name)
    ar, ma = polynomials(case)
    has_no_formula = name == "partial_autocorrelation_formula" and len(ma) > 1 and max(len(ar), len(ma)) > 2
    if true is None or has_no_formula:
        with pytest.raises(sa.NotStationaryError if true is None else sa.InputError):
            method(K)
        return
    formula = method(K)
    assert not is_undefined(formula)
    for k, value in true.items():
        assert is_close(formula.subs(K, k), value), f"{formula.subs(K, k)} at {k}, and not {value}"


@pytest.mark.parametrize("case", CASES, ids=str)
def test_sequences_equal_the_recursions(case):
    model = case.model()
    for name, (_, first, numeric) in CLOSED_FORMS.items():
        if true := expected(case, name):
            method, last = getattr(model, numeric), 2 if case.symbols else max(true)
            found = {k: method(k) for k in (1, 2, last)} if first else dict(enumerate(method(last)))
            for k, value in found.items():
                exact = value if isinstance(value, sympy.Expr) else fraction(value)
                assert is_close(exact, true[k], 12), f"{numeric} is {value} at {k}, and not {true[k]}"


@pytest.mark.parametrize("sigma2", [0, 0.0, "0", ZERO_IN_SYMBOLS, ZERO_IN_RADICALS], ids=repr)
def test_noise_without_variance_is_refused(sigma2):
    with pytest.raises(sa.InputError):
        sa.ARMA([0.5], sigma2=sigma2)


# Fits.

DATA = {
    "one value": [1.0],
    "two values": [1.0, 3.0],
    "three values": [1.0, 3.0, 2.0],
    "constant": [2.0] * 12,
    "line": list(range(12)),
    "alternating": [1.0, -1.0] * 6,
    "periodic": [1.0, 4.0, 2.0, -3.0] * 4,
    "spike": [0.0] * 11 + [1.0],
    "doubling": [2.0**t for t in range(12)],
}
METHODS = "ml css uls moments filtered-moments tovstik innovations burg quasi-ml approximate-ml".split()
DESIGNS = [
    *({"p": p, "q": q, "method": method} for method in METHODS for p, q in [(0, 0), (1, 0), (0, 1)]),
    {"p": 1, "q": 1},
    {"p": 0, "q": 0, "d": 1, "mean": "drift"},
    {"p": 0, "q": 0, "seasonal": (0, 1, 0, 4)},
    {"p": 0, "q": 0, "seasonal": (1, 0, 0, 12)},
    {"p": 0, "q": 0, "seasonal": (0, 1, 1, 2), "method": "css"},
    {"p": 0, "q": 0, "digits": DIGITS},
    {"p": 1, "q": 0, "mean": False},
]
ODD_DESIGNS = [
    "(1 - a B) X = (1 - a B) e",
    "(1 - a B)(1 - b B) X = e",
    "(1 - a B - B^2) X = e",
    "X = (1 + b B^40) e",
    "(1 - 1e400 a B) X = e",
    "(1 - 1e-400 a B) X = e",
]
FIT_MEMBERS = {
    name: [lambda fit, name=name: getattr(fit, name)]
    for name in """aic bic converged correlation_error error_bound estimate_errors estimates
    h loglikelihood maxima method model notes observations parameters residuals series
    standard_errors""".split()
} | {
    "aicc": [lambda fit: fit.observations > fit.parameters + 1 and fit.aicc],  # else it is infinite
    **member("dated_residuals", ()),
    **member("report", ()),
    **member("forecast", (1,), (5,)),
    **member("ljung_box", (), (1,)),
    "summary": [lambda fit: str(fit.summary()), lambda fit: fit.summary()._repr_html_(), repr],
}


def fit_faults(series, **options):
    try:
        fit = sa.fit(series, **options)
    except sa.SymarmaError:
        return []
    except Exception as error:
        return [f"{options}: raises {error!r}"]
    return [f"{options}: {found}" for found in faults(FIT_MEMBERS, fit)]


def test_every_member_of_a_fit_is_swept():
    assert public(sa.Fit) == set(FIT_MEMBERS)


@pytest.mark.parametrize("name", DATA)
def test_fits_of_degenerate_data_answer_or_refuse(name):
    assert not [found for design in DESIGNS for found in fit_faults(DATA[name], **design)]


@pytest.mark.parametrize("model", ODD_DESIGNS)
def test_fits_of_degenerate_models_answer_or_refuse(model):
    assert not fit_faults(SERIES, model=model)
