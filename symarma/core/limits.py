"""The sizes past which input is refused. docs/limits.md lists them for users."""

from numbers import Integral

from .errors import InputError, LimitError, quoted

# Numbers
DIGITS = 20_000
WORKING_BITS = 400_000
NUMBER_LENGTH = 100_000
NUMBER_BITS = 3 * NUMBER_LENGTH  # so that what is accepted can be written and read back
EXPONENT = 10_000

# Solving
ORDER = 1_024
ORDER_TIMES_DIGITS = 250_000
ROOTS_ORDER = 100
IDENTIFY_AR_ORDER = 40
IDENTIFY_WORK = 3_000_000  # products of terms, to multiply determinants in symbols out
SOLUTIONS = 4096
ITERATION_STEPS = 20_000
ITERATION_WORK = 20_000_000  # products, in all steps together
NEAREST_ORDER = 30
APPROXIMATION_DIGITS = 200

# Derivations
ELIMINANT_ORDER = 7
BACK_SUBSTITUTION_ORDER = 5
SYSTEM_ORDER = 30
SYMBOLIC_AR_ORDER = 10
RATIONAL_ORDER = 7  # of each side, for autocovariances in all their symbols
CONDITION_ORDER = 9
ESTIMATOR_AR_ORDER = 6
MOMENT_TERMS = 10_000  # a model's equations, times the terms of both its polynomials
VARIANCE_ELIMINANT_ORDER = 11
VARIANCE_ELIMINANT_WORK = 3 * 10**9  # products of short whole numbers
VARIANCE_ELIMINANT_TERMS = 100_000  # in its longest coefficient
VARIANCE_SOLVER_ORDER = 6
TERM_PRODUCTS = 10**9  # of one term by another, in one call
POLYNOMIAL_TERMS = 10**7
RESULT_TERMS = 600_000  # in the formulas of one result
RESULT_NODES = 400_000  # symbols and operations in the formulas of one result

# Models
MODEL_TEXT_WORK = 150_000  # products of short fractions, to multiply a model's text out
LAGS = 100_000
EXACT_LAGS = (5_000, 200)  # for work that is linear in the lag, and for work that is quadratic
SYMBOLIC_LAGS = (50, 6)
QUADRATIC_LAGS = 1_000
BARTLETT_LAGS = 200
SAMPLING_STEP = 1_000
DIFFERENCED_LAGS = 2_000  # a sampling step times the order of the differences
SQUARED_FACTOR_DEGREE = 3  # in symbols; the products of its roots have degree 6
SEASON_TIMES_BITS = 25_000  # of a plain coefficient, in a formula for covariances or variances
ASYMPTOTIC_COEFFICIENTS = 60
SYMBOLIC_ASYMPTOTIC_COEFFICIENTS = {"ml": 6, "moments": 3}

# Systems
SYSTEM_STATE = 500  # the series, times one more than the lags
ELIMINATION_ORDER = 32  # of the AR polynomial that series share, for the innovations of some of them
FACTOR_SERIES = 20
FACTOR_STATE = 100  # the series, times one more than the MA order

# Data
SERIES_LENGTH = 50_000_000
EXACT_SERIES_LENGTH = 1_000_000
EXACT_SERIES_PRODUCTS = 100 * EXACT_SERIES_LENGTH  # the length times the lags
SERIES_FILE_BYTES = 500_000_000
TABLE_FILE_BYTES = 30_000_000
SHEET_CELLS = 20_000_000  # rows times columns, empty cells included

# Fits
FIT_ORDER = 60
EXPANDED_ORDER = 400  # of either side of a model, multiplied out
FREE_PARAMETERS = 60
DIFFERENCES = 10
RECURSIONS = 200  # of the innovations estimator
REGRESSORS = 200
DESIGN_CELLS = 20_000_000  # the length of the series, times its regressors, or in a claim its missing values
SEARCH_CELLS = 10**9  # the length of the series, times the rows that a search keeps for it
PROOF_DIGITS = 1_000
PROOF_WORK = 500_000_000  # products of short whole numbers: about two minutes

# Formulas as text
FORMULA_LENGTH = 5_000
FORMULA_DEPTH = 40
FORMULA_POWER = 64
FORMULA_BITS = 100_000  # of any number that is worked out
FORMULA_WORK = 100_000_000

# Claim files
DOCUMENT_BYTES = 2_000_000
PRINTED_DIGITS = 100
CLAIM_ORDER = 60
CLAIM_LIST = 200
CLAIM_SERIES = 100_000  # values written in the claim itself
CLAIM_COMPARED_ORDERS = 64  # for selected_order
CLAIM_TABLE = 40  # entries of a table in `given`
CLAIM_INVERSION_LENGTH = 100  # of a series, for the exact distribution of its inversions
CLAIM_DERIVATION_ORDER = 4
CLAIM_MODEL_ORDER = 120
CLAIM_MODEL_SYMBOLS = 12
CLAIM_HORIZON_ORDER = 14  # of the AR side, whose roots are multiplied in pairs for a formula in h
CLAIM_EXPONENT = 10_000


def whole(value: object, name: str, most: int, least: int = 0, advice: str = "") -> int:
    """Check a count such as an order or a lag, and return it as an int."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {quoted(value)}.")
    count = int(value)
    if count < least:
        raise InputError(f"{name} must be at least {least}, not {quoted(count)}.")
    if count > most:
        raise LimitError(f"{name} is {quoted(count)}, past the limit of {most:,}.", advice=advice)
    return count
