"""The polynomial whose largest root is p_0 of the invertible MA(m): Tovstik (2023), (16)-(27)."""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Literal, get_args

import sympy
from sympy import Symbol

from ..algebra.rings import Ratio, as_poly
from ..core import limits
from ..core.errors import InputError, LimitError, choose
from ..numeric.polynomials import cosine_sum
from .derivation import Derivation, Parts
from .elimination import eliminant_by_power_sums, eliminant_parameters, eliminate
from .part import Part
from .printers.languages import Language
from .printers.program import solver_source
from .symbols import LAMBDA, numbered

EliminantForm = Literal["minimal", "tovstik"]
EliminantRoute = Literal["power-sums", "elimination"]

_NOTATION = (
    "x(t) = p0 e(t) + ... + pm e(t-m), with var e = 1 and covariances R0..Rm. "
    "The invertible model has p0 = lambda, the largest root."
)

_STATEMENT = (
    r"$x_t = \sum_{j=0}^m p_j \varepsilon_{t-j}$, with $\operatorname{var}\varepsilon_t = 1$ and covariances "
    r"$R_0, \dots, R_m$. The invertible model has $p_0 = \lambda$, the largest root."
)


class _LatePolynomial:
    """A field that turns coefficients into sympy's polynomial when it is first read, since that is slow."""

    def __set__(self, owner: object, value: sympy.Poly | list[Ratio]) -> None:
        vars(owner)["polynomial"] = value

    def __get__(self, owner: object, kind: object = None) -> sympy.Poly:
        if owner is None:
            return self
        if isinstance(value := vars(owner)["polynomial"], list):
            self.__set__(owner, as_poly(value, LAMBDA))
        return vars(owner)["polynomial"]


@dataclass(frozen=True, repr=False)
class Eliminant(Derivation):
    """A derivation whose polynomial has p0 of the invertible MA(m) as its largest root.

    It also has every attribute and method of ``Derivation``.

    Attributes
    ----------
    form : {"minimal", "tovstik"}
        Which polynomial this is.
    route : {"power-sums", "elimination"}
        How it was derived.
    polynomial : sympy.Poly
        The monic polynomial in lambda, over C, D, R2..Rm. C and D are the sums of the even-numbered
        and of the odd-numbered p.
    """

    form: EliminantForm
    route: EliminantRoute
    polynomial: sympy.Poly = field(compare=False)

    @property
    def name(self) -> str:
        """The name of the exported function, such as ``eliminant_5`` or ``eliminant_5_tovstik``."""
        return super().name + ("_tovstik" if self.form == "tovstik" else "")

    @cached_property
    def spurious_factor(self) -> sympy.Poly:
        """The factor by which ``polynomial`` exceeds the minimal one."""
        return self.polynomial.exquo(eliminant(*self.orders).polynomial)

    def code(self, language: Language, part: str | None = None) -> str:
        """One part, or the whole solver, as a self-contained function.

        Parameters
        ----------
        language : {"python", "c", "fortran", "r", "julia", "octave", "matlab"}
            The language to write.
        part : str, optional
            The name of one of ``parts``; ``main`` by default.
            "solver" joins the parts into one function from R0..Rm to the invertible p0..pm.
            It gives each within 1e-8 sqrt(R0), or signals failure.

        Returns
        -------
        str
            The source code, which works in double precision.

        Raises
        ------
        InputError
            If the language or the part is unknown.
        LimitError
            For the solvers past order 5, which have no back-substitution.

        Notes
        -----
        On failure the solver raises ValueError in Python, and an error in R, Julia and Octave. C and
        Fortran give NaNs and a status: 0, solved; 1, a value is not finite or R0 <= 0; 2, no invertible
        factor, as a covariance is as large as R0 or the spectrum is not positive at 0 or π; 3, none was
        confirmed, and `factorize` tells whether there is one.
        """
        if part is None or choose(part, (*self.parts, "solver"), "part") != "solver":
            return super().code(language, part)
        (m,) = self.orders
        if "back_substitution" not in self.parts:
            raise LimitError(
                f"There is no solver to export for m = {m}: "
                f"the back-substitution is derived for m <= {limits.BACK_SUBSTITUTION_ORDER}.",
                advice="symarma.factorize (`symarma solve`) goes further.",
            )
        return solver_source(f"{self.name}_solver", self.parts, language)

    def _part(self, name: str | None) -> Part:
        if name == "solver":
            raise InputError(
                "The solver is a program, so it exists only as source code.",
                advice="Name a language, as in .code('python', 'solver') or `--part solver --format python`.",
            )
        return super()._part(name)

    def __reduce__(self) -> tuple[object, ...]:
        return partial(eliminant, form=self.form, route=self.route), self.orders


Eliminant.polynomial = _LatePolynomial()


def eliminant(m: int, *, form: EliminantForm = "minimal", route: EliminantRoute = "power-sums") -> Eliminant:
    """Eliminate p1..pm from the covariance equations of MA(m), which leaves a polynomial in p0.

    Parameters
    ----------
    m : int
        The MA order, from 1 to 7.
    form : {"minimal", "tovstik"}
        The minimal form has degree 2^(m-1). "tovstik", for m <= 5, is what her substitution gives:
        the same, except for degree 20 at m = 5. It always takes the route "elimination".
    route : {"power-sums", "elimination"}
        Reach the minimal form from the power sums of its roots, or, for m <= 5, by resultants.

    Returns
    -------
    Eliminant
        Its parts are "admissibility", "sums", "polynomial" (the main one), "coefficients",
        "spurious_factor" where there is one, and "back_substitution" for m <= 5.

    Raises
    ------
    InputError
        If m is not a whole number of 1 or more, or the form or route is unknown.
    LimitError
        If m is past the limit of the form or route.

    References
    ----------
    Tovstik (2023), section 3, equations (16) to (27).

    Examples
    --------
    >>> eliminant(3).polynomial.all_coeffs()
    [1, -C, R2, -D*R3, R3**2]
    """
    choose(form, get_args(EliminantForm), "form")
    choose(route, get_args(EliminantRoute), "route")
    if form == "tovstik":
        route = "elimination"
    most = limits.ELIMINANT_ORDER if route == "power-sums" else limits.BACK_SUBSTITUTION_ORDER
    advice = "The degree doubles with each order; symarma.factorize (`symarma solve`) solves it numerically."
    if most < limits.ELIMINANT_ORDER:
        advice = f"The default form and route reach {limits.ELIMINANT_ORDER}. {advice}"
    return _eliminant(limits.whole(m, "m", most, least=1, advice=advice), form, route)


@cache
def _eliminant(m: int, form: EliminantForm, route: EliminantRoute) -> Eliminant:
    if route == "power-sums":
        found = eliminant_by_power_sums(m)
    else:
        found, _ = eliminate(m, form == "minimal")
    covariances, parameters = numbered("R", m, first=0), eliminant_parameters(m)
    squares = cache(lambda: [sympy.expand(cosine_sum(covariances, cosine)) for cosine in (1, -1)])

    def sums() -> Part:
        a, b, c, d = sympy.symbols("A B C D")
        roots = zip((a, b), map(sympy.sqrt, squares()))
        formulas = {a: a, b: b, c: (a + b) / 2, d: (a - b) / 2}
        return Part.formulas("Sums of the coefficients", covariances, formulas, roots)

    def coefficients() -> Part:
        values = tuple(x.formula for x in found)
        names = tuple(f"e{k}" for k in range(len(values)))
        return Part("Coefficients of the eliminant, highest power first", parameters, names, values, ())

    def value() -> Part:
        total = sympy.Add(*(c * LAMBDA**k for k, c in enumerate(reversed(parts["coefficients"].values))))
        return replace(Part.system("Eliminant", (LAMBDA, *parameters), [(total, 0)]), outputs=("E",))

    def back_substitution() -> Part:
        p = numbered("p", m, first=0)
        steps = [(p[0], LAMBDA), *eliminate(m, form == "minimal")[1]]
        return Part.formulas("Back-substitution", (LAMBDA, *parameters), dict(zip(p, p)), steps)

    def spurious() -> Part:
        factor = {Symbol("S"): result.spurious_factor.as_expr()}
        return Part.formulas("Spurious factor of this form", (LAMBDA, *parameters), factor)

    parts = Parts(
        admissibility=lambda: Part.inequalities(
            "Admissibility (necessary conditions)", covariances, squares()
        ),
        sums=sums,
        polynomial=value,
        coefficients=coefficients,
        **({"spurious_factor": spurious} if len(found) - 1 > 2 ** (m - 1) else {}),
        **({"back_substitution": back_substitution} if m <= limits.BACK_SUBSTITUTION_ORDER else {}),
    )
    title = f"Eliminant of MA({m}), degree {len(found) - 1}"
    result = Eliminant(
        "eliminant",
        (m,),
        title,
        _NOTATION,
        "polynomial",
        parts,
        form,
        route,
        found,
        powers_of=(LAMBDA,),
        _statement=_STATEMENT,
    )
    return result
