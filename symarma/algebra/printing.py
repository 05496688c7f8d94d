"""Formulas as a mathematician prints them, in text and in LaTeX. Users' names may be any text."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache

import sympy
from sympy import Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from ..core.numbers import is_formula, to_text
from .formulas import written_size
from .radicals import times
from .rings import is_square_root

_GREEK = re.compile(r"GREEK (SMALL |CAPITAL )?(?:LETTER |LUNATE )?(?:FINAL )?([A-Z]+)(?: SYMBOL)?")
_LATEX_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after the end of a row, these two would be its options
    "*": "{*}",
}

_IN_EVERY_FONT = re.compile("[ -~°À-ÏÑ-Ýß-ïñ-ýÿ]")

Unknowns = dict[Symbol, int]  # each unknown's place in their order

_LAGS = ("h", "k", "n")  # h - 1 is positive, where a coefficient gives 1 - a
CACHED_FACTORS, _CACHED_SUMS = 4096, 64
# The symbols and operations from which a repeated sum, denominator or root gets a name.
_LONG_NODES, _LONG_DENOMINATOR_NODES, _LONG_ROOT_NODES = 30, 17, 7


class Abbreviation(Symbol):  # type: ignore[misc]  # sympy is untyped
    """A name that the printer gave to a part. In a sum it stands where the part would: last."""


class Abs(sympy.Abs):  # type: ignore[misc]  # sympy is untyped
    """One that came out of a root, and so stands before it."""

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        return 1, 1, cls.__name__


@lru_cache(CACHED_FACTORS)
def _place(power: sympy.Expr) -> tuple[int, str]:
    """Of a power in a product: σ² leads, moments follow their coefficients, and the rest go by name."""
    name = str(power.as_base_exp()[0])
    return name.startswith(("gamma", "rho")) - (name == "sigma2"), name


def spelled(name: str) -> str:
    """With Greek letters written out, and subscript digits plain: θ₁ is theta1."""
    letters = []
    for letter in unicodedata.normalize("NFKC", name):
        if greek := _GREEK.fullmatch(unicodedata.name(letter, "")):
            word = greek[2].replace("LAMDA", "LAMBDA")
            letters.append(word.capitalize() if letter.isupper() else word.lower())
        else:
            letters.append(letter)
    return "".join(letters)


def latex_text(text: str) -> str:
    """Any text, escaped. A letter that pdflatex may lack is shown by its code point."""
    return "".join(_LATEX_ESCAPES.get(c, c) if _IN_EVERY_FONT.match(c) else f"U+{ord(c):04X}" for c in text)


def unused_stem(stem: str, taken: Iterable[Symbol]) -> str:
    """The stem, primed until neither it nor any of its numbered names reads like one of these symbols."""
    stems = {re.sub(r"[\d_{},]+$", "", spelled(symbol.name)) for symbol in taken}
    while stem in stems:
        stem += "prime"
    return stem


def places(symbols: Sequence[Symbol]) -> Unknowns:
    return {x: k for k, x in enumerate(symbols)}


def rank(term: sympy.Expr, unknowns: Unknowns) -> tuple[int, tuple[tuple[int, int], ...]]:
    """A sort key that puts the highest total degree first, and then the earlier unknowns."""
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(term))
    degrees = tuple(sorted((unknowns[x], -int(n)) for x, n in powers if x in unknowns and n.is_Rational))
    return sum(degree for _, degree in degrees), degrees


def split_power(term: sympy.Expr, unknowns: Unknowns) -> tuple[sympy.Expr, sympy.Expr]:
    """A product as its coefficient and its positive powers of the unknowns."""
    coefficient: list[sympy.Expr] = []
    powers: list[sympy.Expr] = []
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        (powers if base in unknowns and exponent.is_positive else coefficient).append(factor)
    return sympy.Mul(*coefficient, evaluate=False), sympy.Mul(*powers, evaluate=False)


def is_monomial(term: sympy.Expr) -> bool:
    """Whether this is a whole number times positive whole powers of symbols."""
    return all(map(_is_plain_factor, sympy.Mul.make_args(term)))


@lru_cache(CACHED_FACTORS)
def _is_plain_factor(x: sympy.Expr) -> bool:
    return x.is_Symbol or x.is_Integer or (x.is_Pow and x.base.is_Symbol and x.exp.is_Integer and x.exp.p > 0)


def in_order(terms: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """Monomials by rising total degree, and within one as in a dictionary; then the other terms."""
    plain, others = sympy.sift(terms, is_monomial, binary=True)
    powers = {x: x.as_base_exp() for x in set().union(*map(sympy.Mul.make_args, plain)) if not x.is_Integer}
    symbols = sorted({base for base, _ in powers.values()}, key=_place, reverse=True)
    # One number holds the exponents as its digits, under the total degree and the count of abbreviations.
    radix = 1 + sum(int(power) for _, power in powers.values())
    top = radix ** len(symbols)
    weights = {
        x: int(n) * (top * radix ** isinstance(base, Abbreviation) - radix ** symbols.index(base))
        for x, (base, n) in powers.items()
    }

    def angles(term: sympy.Expr) -> list[tuple[object, ...]]:
        return sorted(map(sympy.default_sort_key, term.atoms(sympy.cos)))

    plain.sort(key=lambda term: sum(filter(None, map(weights.get, sympy.Mul.make_args(term)))))
    return [*plain, *sorted(sympy.Add(*others).as_ordered_terms() if others else [], key=angles)]


class _ByPowers(Printer):  # type: ignore[misc]  # sympy is untyped
    """Sums run from the highest power of the unknowns down, and a coefficient stands before its power."""

    times: str
    minus: str
    brackets: str

    def __init__(self, unknowns: Unknowns) -> None:
        super().__init__()
        self.unknowns = unknowns

    def _as_ordered_terms(self, total: sympy.Expr, order: str | None = None) -> list[sympy.Expr]:
        return ordered_terms(total, self.unknowns)

    def _print_Mul(self, product: sympy.Expr) -> str:
        if is_monomial(product) and (
            not self.unknowns or self.unknowns.keys().isdisjoint(product.free_symbols)
        ):
            return self._monomial(product)
        coefficient, power = split_power(product, self.unknowns)
        is_quotient = any(f.as_base_exp()[1].is_negative for f in product.args)
        if power == 1 or coefficient.is_Number or is_quotient:
            return super()._print_Mul(product)
        number, rest = coefficient.as_coeff_Mul()
        factors = [] if abs(number) == 1 else [abs(number)]
        factors += rest.as_ordered_factors()
        factors += sorted(sympy.Mul.make_args(power), key=lambda x: self.unknowns[x.as_base_exp()[0]])
        shown = [self.brackets.format(self._print(f)) if f.is_Add else self._print(f) for f in factors]
        return ("-" if number < 0 else "") + self.times.join(shown)

    def _monomial(self, product: sympy.Expr) -> str:
        number, factors = product.as_coeff_mul()
        shown = [] if abs(number.p) == 1 else [str(abs(number.p))]
        shown += [self._factor(x) for x in sorted(factors, key=_place)]
        return (self.minus if number.p < 0 else "") + self.times.join(shown)

    @classmethod
    @lru_cache(CACHED_FACTORS)
    def _factor(cls, power: sympy.Expr) -> str:
        return cls({}).doprint(power)


class TextPrinter(_ByPowers, StrPrinter):  # type: ignore[misc]  # sympy is untyped
    times, minus, brackets = "*", "-", "({})"


class _LatexPrinter(_ByPowers, LatexPrinter):  # type: ignore[misc]  # sympy is untyped
    times, minus, brackets = " ", "- ", r"\left({}\right)"

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        name = spelled(symbol.name)
        if primed := re.fullmatch(r"(.+?)((?:prime)+)([0-9]*)", name):  # braced, so that it can take a power
            return (
                "{"
                + self._print(Symbol(primed[1] + primed[3])).join("{}")
                + primed[2].replace("prime", "'")
                + "}"
            )
        if name == "sigma2":
            return r"\sigma^{2}"
        if indices := re.fullmatch(r"([A-Z])([0-9]+)_([0-9]+)", name):
            return "{}_{{{},{}}}".format(*indices.groups())
        if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name):
            return re.sub(
                "^[A-Za-z]{2,}", r"\\mathrm{\g<0>}", super()._print_Symbol(sympy.Symbol(name), style)
            )
        return rf"\texttt{{{latex_text(symbol.name)}}}"

    def _print_Pow(self, power: sympy.Pow) -> str:
        if power.base.is_Symbol and power.base.name == "sigma2" and power.exp.is_Integer and power.exp > 0:
            return rf"\sigma^{{{2 * power.exp}}}"
        return super()._print_Pow(power)

    def _print_Function(self, call: sympy.Expr, exp: str | None = None) -> str:
        """A moment at a lag in symbols has a subscript, as at any other lag."""
        if re.fullmatch("(gamma|rho)(prime)*", name := type(call).__name__) and not exp:
            return f"{self._print(Symbol(name))}_{{{self._print(call.args[0])}}}"
        return super()._print_Function(call, exp)


@lru_cache(maxsize=8)
def _latex_printer(unknowns: tuple[Symbol, ...]) -> _LatexPrinter:
    return _LatexPrinter(places(unknowns))


def formula_latex(expression: sympy.Expr, unknowns: Iterable[Symbol] = ()) -> str:
    return _latex_printer(tuple(unknowns)).doprint(expression)


def formula_text(expression: object) -> str:
    return TextPrinter({}).doprint(expression)


def monomial_latex(term: sympy.Expr) -> str:
    """The same for a monomial without unknowns, in a tenth of the time."""
    return _latex_printer(())._monomial(term) if term.is_Mul else formula_latex(term)


def to_latex(value: object, digits: int | None = None) -> str:
    """A number or a formula."""
    if is_formula(value):
        return formula_latex(with_plain_signs(value))
    text = re.sub(r"e\+?(-?)0*(\d+)$", r" \\cdot 10^{\1\2}", to_text(value, digits))
    return re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", text)


def ordered_terms(expression: sympy.Expr, unknowns: Unknowns, falling: bool = False) -> list[sympy.Expr]:
    """From the highest power of the unknowns down. Unless ``falling``, upwards where that reads better."""
    ranks = defaultdict(list)
    for term in sympy.Add.make_args(expression):
        ranks[rank(term, unknowns) if unknowns else (0, ())].append(term)
    groups = [_as_in_a_textbook(terms) if terms[1:] else terms for _, terms in sorted(ranks.items())]
    first, last = (x[0].could_extract_minus_sign() for x in (groups[0], groups[-1]))
    if not falling and (groups[-1][0] == 1 or (not last and (first or len(unknowns) > 1))):
        groups.sort(key=lambda terms: -rank(terms[0], unknowns)[0])
    return [term for terms in groups for term in terms]


def _as_in_a_textbook(terms: list[sympy.Expr]) -> list[sympy.Expr]:
    """1 - a + a², rather than a² - a + 1; and b - a, rather than -a + b."""
    ordered = in_order(terms)
    first = next((term for term in ordered if not term.could_extract_minus_sign()), ordered[0])
    return [first, *(term for term in ordered if term is not first)]


@lru_cache(_CACHED_SUMS)
def is_plain_sum(node: sympy.Basic) -> bool:
    """Nothing inside a long polynomial needs a name or another sign, so it is not searched."""
    return node.is_Add and len(node.args) > _LONG_NODES and all(map(is_monomial, node.args))


def _rebuilt(node: sympy.Basic, args: Sequence[sympy.Expr]) -> sympy.Expr:
    """With other arguments. A number is not multiplied into a sum."""
    return times(args[0], sympy.Mul(*args[1:])) if node.is_Mul else node.func(*args)


def with_plain_signs(node: sympy.Expr) -> sympy.Expr:
    """No needless minus (a sum in a fraction may be turned round); no square under a root; and (a + b)/2."""
    if not (node.is_Add or node.is_Mul or node.is_Pow) or is_plain_sum(node):
        return node
    if (args := tuple(map(with_plain_signs, node.args))) != node.args:
        node = _rebuilt(node, args)
    if is_square_root(node) and node.base.is_Mul:  # every symbol stands for a real number
        squares, others = sympy.sift(
            node.base.args, lambda x: bool(x.is_Pow and x.exp.is_even and x.exp > 0), binary=True
        )
        outside = (Abs(x.base, evaluate=False) if x.exp % 4 else x.base for x in squares)
        return sympy.Mul(
            *(x ** (y.exp / 2 * node.exp.p) for x, y in zip(outside, squares)), sympy.Mul(*others) ** node.exp
        )
    if node.is_Add and (content := node.primitive())[0].q > 1:
        return times(*content)
    if not node.is_Mul:
        return node
    is_quotient = any(x.is_Pow and x.exp.is_negative for x in node.args)
    number, rest = node.as_coeff_Mul()
    powers = [x.as_base_exp() for x in sympy.Mul.make_args(rest)]
    for k, (base, power) in sorted(enumerate(powers), key=lambda pair: -_excess_of_minus(pair[1][0])):
        if power.is_odd and _excess_of_minus(base) > (
            -bool(number < 0) if is_quotient else len(base.args) - 1
        ):
            number, powers[k] = -number, (-base, power)
    return times(number, sympy.Mul(*(base**power for base, power in powers)))


def _excess_of_minus(total: sympy.Expr) -> int:
    """The negative terms less the positive. A long sum stays as it is, and 1 - a is better than a - 1."""
    if not total.is_Add or total.args[0] == 1 or len(total.args) > _LONG_NODES:
        return -1
    if total.args[0] == -1 and str(total.args[1]) not in _LAGS:
        return len(total.args)
    return sum(1 if x.as_coeff_Mul()[0] < 0 else -1 for x in total.args)


def with_named_repeats(
    formulas: Sequence[sympy.Basic], is_wide: Callable[[sympy.Expr], bool] = lambda _: False
) -> tuple[list[sympy.Basic], list[tuple[Symbol, sympy.Expr]]]:
    """The formulas with a name for each root, long sum and denominator that repeats; and the definitions.

    A long denominator has a name too if its quotient ``is_wide``.
    """
    counts, names, needed = Counter[sympy.Basic](), dict[sympy.Basic, Symbol](), set[sympy.Expr]()
    definitions: list[tuple[Symbol, sympy.Expr]] = []

    @cache
    def parts(node: sympy.Basic) -> tuple[sympy.Basic, int, sympy.Basic] | None:
        """A part that is long enough for a name, its power in the node, and the rest of the node."""
        part, power, rest, least = node, 1, sympy.S.One, _LONG_NODES
        if is_square_root(node):
            part, power, least = sympy.sqrt(node.base), node.exp.p, _LONG_ROOT_NODES
        elif node.is_Mul and ((fraction := sympy.fraction(node))[1].is_Mul or fraction[1] in needed):
            (rest, part), power, least = fraction, -1, _LONG_DENOMINATOR_NODES
        elif not node.is_Add:
            return None
        is_long = part in needed or is_plain_sum(part) or written_size([part]) >= least
        return (part, power, rest) if is_long else None

    def count(node: sympy.Basic) -> None:
        if node.is_Mul and is_wide(node):
            needed.add(sympy.denom(node))
        part, _, rest = parts(node) or (node, 1, sympy.S.One)
        counts[part] += 1
        if (counts[part] == 1 or not parts(node)) and node.args:
            for x in {x for term in part.args for x in term.args} if is_plain_sum(part) else part.args:
                count(x)
        if rest != 1:
            count(rest)

    def named(node: sympy.Basic) -> sympy.Basic:
        if not (found := parts(node)) or (counts[found[0]] < 2 and found[0] not in needed):
            return inside(node)
        part, power, rest = found
        if part not in names:
            value, stems = (
                inside(part),
                ["Delta"] if part != node and not is_square_root(part) else "SU" if part.is_Add else "rw",
            )
            stem = min((unused_stem(x, [y for y in counts if y.is_Symbol]) for x in stems), key=len)
            names[part] = Abbreviation(f"{stem}{1 + sum(x.name.startswith(stem) for x, _ in definitions)}")
            definitions.append((names[part], value))
        return times(*(named(rest) * names[part] ** power).as_coeff_Mul())

    def inside(node: sympy.Basic) -> sympy.Basic:
        if node.is_Equality and node.lhs.is_Symbol and node.rhs.is_Add and node.rhs not in names:
            names[node.rhs] = node.lhs  # it has a name already
            return node.func(node.lhs, inside(node.rhs), evaluate=False)
        args = node.args if is_plain_sum(node) else tuple(map(named, node.args))
        if args == node.args:
            return node
        return node.func(*args, evaluate=False) if node.is_Relational else _rebuilt(node, args)

    count(sympy.Tuple(*formulas))
    parts.cache_clear()  # an earlier quotient may have a denominator that a later one needs named
    return list(map(named, formulas)), definitions
