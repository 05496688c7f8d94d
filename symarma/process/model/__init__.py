"""The ARMA class, joined from one group of methods a file.

The fields are in ``base``. The methods check their arguments and call the module of
``process`` that does the work.
"""

from dataclasses import dataclass

from .asymptotics import AsymptoticMethods
from .data import DataMethods
from .exchange import ExchangeMethods
from .moments import FormulaMethods, MomentMethods
from .operations import OperationMethods, PolynomialMethods


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ARMA(
    ExchangeMethods,
    MomentMethods,
    FormulaMethods,
    OperationMethods,
    PolynomialMethods,
    DataMethods,
    AsymptoticMethods,
):
    """X_t - mean = Σ ar_j (X_{t-j} - mean) + ε_t + Σ ma_j ε_{t-j}, with var ε = sigma2.

    Parameters may be exact numbers (integers, fractions, strings such as "0.3"), floats, mpf or sympy
    formulas. Results follow their type, or are mpf if ``digits`` is given. A sequence of floats is an
    array, and any other is a tuple. Models are immutable, and equal if their parameters are.

    Parameters
    ----------
    ar : sequence of numbers, optional
        The autoregressive coefficients, from lag 1.
    ma : sequence of numbers, optional
        The moving-average coefficients, from lag 1.
    sigma2 : number, default 1
        The variance of the noise ε.
    mean : number, default 0
        The mean of the process; for an integrated model, that of its differences.

    Attributes
    ----------
    ar, ma : tuple of numbers
        The coefficients, as fractions, floats, mpf or formulas.
    sigma2, mean : number
        The variance of the noise, and the mean of the process.

    Raises
    ------
    InputError
        If a parameter is not real and finite, or ``sigma2`` is not positive.
    LimitError
        If an order is past the limit.

    Notes
    -----
    Moments, weights and spectra are exact, or enclosed until every entry has its digits. An entry whose
    enclosure holds zero is 0 if it vanishes modulo a prime of 254 bits or, with irrational parameters, lies
    a thousand digits below the last digit of the largest. A float spectrum comes from float64, except where
    cancellation costs over three digits. A SymarmaWarning says when the rounding of float coefficients
    leaves fewer than about eight digits. Formulas in symbols hold where the model is stationary.

    A float means its binary value if that has fewer significant bits than its shortest decimal, by over a
    sixth of the type's precision (8 bits for float64); otherwise it means the decimal. A float16, float32
    or longdouble is read so in its own type, and a longdouble that no float64 can stand for is exact,
    except in a series. The floats of a list are read together if they are plainly fractions over one power
    of two, with numerators of up to 48 bits. A float64 of over 12 digits and 40 bits is taken to have been
    rounded, for notes and warnings.

    A sequence may also be a generator, or a table with one row or one column. Sets and dicts are refused,
    and a masked entry counts as NaN.

    Examples
    --------
    >>> from symarma import ARMA
    >>> ARMA(ar=["1/2"], sigma2=3).autocovariance(2)
    (Fraction(4, 1), Fraction(2, 1), Fraction(1, 1))
    """
