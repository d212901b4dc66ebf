"""The normalization of the open TASEP for every L, which Derrida, Evans, Hakim and Pasquier found.

Assumes DE = D + E, α⟨W|E = ⟨W| and βD|V⟩ = |V⟩. The engine writes the factorisation. Each formula
that is typed here stands below the assertion that checks it.
"""

import warnings
from pathlib import Path

import sympy
from sympy import binomial, factorial

from tasep_algebra import certificate, currents, derivation, load_model, series, verify, weigh
from tasep_algebra.documents.derivations.series import factor_blocks, setting_blocks
from tasep_algebra.documents.reports.series import closed_form_lines, recurrence_blocks
from tasep_algebra.documents.typeset.blocks import Display, Heading, Statement
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import math, prose

alpha, beta, u, L, p = sympy.symbols("alpha beta u L p")
a, b = 1 / alpha, 1 / beta


def displayed(*formulas: str) -> Statement:
    return Statement([math(formula) for formula in formulas])


model = load_model("open-asep", {"q": 0})
result = series(model)
factored = result.found.argument

assert verify(model).proved and result.proved and derivation(result).steps()
blocks = [
    Heading(["The chain and its algebra"]),
    prose(
        r"Particles enter a chain of $L$ sites at the left with rate $\alpha$, hop to the right "
        r"with rate 1 where the next site is empty, and leave at the right with rate $\beta$. Both "
        r"rates are positive. The stationary weight of the word $s_1 \cdots s_L$ is "
        r"$\langle W|X_{s_1} \cdots X_{s_L}|V\rangle$, as the hats $\hat{X}_0 = -1$ and "
        r"$\hat{X}_1 = 1$ prove. We want the sum $Z_L$ of all these weights."
    ),
    *setting_blocks(result.problem),
    Heading(["The generating function"]),
    prose("The rule removes every $DE$, so in normal order each $E$ stands before each $D$."),
    *factor_blocks(result.problem, factored, "full"),
    prose("Here, explicitly,"),
    Display(closed_form_lines(result.found.closed, result.symbols)[1:]),
]

Z = factored.Z.to_sympy()
assert sympy.cancel(u / factored.curve.z.to_sympy() - 1 / (1 - u)) == 0
assert sympy.cancel(Z - (b / (1 - b * u) - a / (1 - a * u)) / (b - a)) == 0
blocks += [
    Heading(["Lagrange inversion"]),
    prose(
        r"Write $z = u/\varphi(u)$, with $\varphi(u) = 1/(1 - u)$, and let $[u^p]$ take the "
        r"coefficient of $u^p$. By Lagrange's theorem, $[z^L]\,u^p = (p/L)\,[u^{L-p}]\,\varphi^L$. "
        r"So for $L \ge 1$,"
    ),
    displayed(r"Z_L = \sum_{p=1}^{L} \frac{p}{L} \cdot [u^p]\,Z \cdot [u^{L-p}]\,(1 - u)^{-L}."),
    prose(r"For $\alpha \neq \beta$, partial fractions give"),
    displayed(
        r"Z = \frac{1}{\beta^{-1} - \alpha^{-1}} \Bigl(\frac{\beta^{-1}}{1 - u/\beta} - "
        r"\frac{\alpha^{-1}}{1 - u/\alpha}\Bigr), \qquad "
        r"[u^p]\,Z = \frac{\beta^{-p-1} - \alpha^{-p-1}}{\beta^{-1} - \alpha^{-1}},"
    ),
]

ballot = p * factorial(2 * L - 1 - p) / (factorial(L) * factorial(L - p))
assert sympy.gammasimp(p / L * binomial(2 * L - 1 - p, L - p) / ballot) == 1
blocks += [
    prose("and the binomial series gives"),
    displayed(
        r"\frac{p}{L}\,[u^{L-p}]\,(1 - u)^{-L} = \frac{p}{L} \binom{2L - 1 - p}{L - p} = "
        r"\frac{p\,(2L - 1 - p)!}{L!\,(L - p)!}."
    ),
]

# The package's own inversion has the same summand, with L and p as symbols.
with warnings.catch_warnings(action="ignore"):  # that α ≠ β is stated above
    found = result.as_sum()
geometric = (b * b**p - a * a**p) / (b - a)
assert found.limits == ((p, 1, L),)
assert sympy.simplify(found.function / (p / L * binomial(2 * L - 1 - p, L - p) * geometric)) == 1
# The sweep, which uses no generating function, agrees on short chains.
for length in range(1, 7):
    swept = weigh(["0" * length], model=model, method="trace")[0].normalization.to_sympy()
    summands = ((ballot * geometric).subs({L: length, p: k}) for k in range(1, length + 1))
    assert sympy.cancel(sum(summands) - swept) == 0
double_pole = series(load_model("open-asep", {"q": 0, "beta": "alpha"})).as_sum().function
assert sympy.simplify(double_pole / (p / L * binomial(2 * L - 1 - p, L - p) * a**p)) == p + 1
blocks += [
    prose(r"Together, for every $L \ge 1$,"),
    displayed(
        r"Z_L = \sum_{p=1}^{L} \frac{p\,(2L - 1 - p)!}{L!\,(L - p)!} \cdot "
        r"\frac{\beta^{-p-1} - \alpha^{-p-1}}{\beta^{-1} - \alpha^{-1}}."
    ),
    prose(
        r"This is the sum of Derrida, Evans, Hakim and Pasquier. At $\alpha = \beta$ the function "
        r"$Z$ has a double pole, and the last fraction becomes its limit, $(p + 1)\,\alpha^{-p}$."
    ),
]

unit_rates = load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1})
special = series(unit_rates)
assert sympy.cancel(special.found.argument.Z.to_sympy() - (1 - u) ** -2) == 0
z, y = sympy.symbols("z Z")
assert sympy.expand(special.equation - (z**2 * y**2 - (1 - 2 * z) * y + 1)) == 0
Z_L = binomial(2 * L + 2, L + 1) / (L + 2)
residual = special.recurrence.replace(sympy.Function("Z"), lambda n: Z_L.subs(L, n))
assert sympy.gammasimp(residual) == 0 and special.initial == (Z_L.subs(L, 0),)
J = (L + 2) / (2 * (2 * L + 1))
assert sympy.gammasimp(Z_L.subs(L, L - 1) / Z_L / J) == 1
assert currents("0" * 9, model=unit_rates)["1"] == J.subs(L, 9)
blocks += [
    Heading(["Unit rates"]),
    prose(
        r"At $\alpha = \beta = 1$ we have $Z = (1 - u)^{-2}$, and so "
        r"$z^2 Z^2 - (1 - 2z) Z + 1 = 0$. That makes $Z'$ linear in $Z$, which is a recurrence."
    ),
    *recurrence_blocks(special.found.recurrence, special.symbols, True),
    prose(
        r"These are the Catalan numbers. A particle crosses a bond where the word has $DE$, and "
        r"$DE = C$, so the current is $J = Z_{L-1}/Z_L$. Thus"
    ),
    displayed(
        r"Z_L = \frac{1}{L + 2} \binom{2L + 2}{L + 1}, \qquad J = \frac{L + 2}{2\,(2L + 1)}."
    ),
]

Document(["The normalization of the open TASEP"], blocks).save("open_tasep_normalization.tex")
Path("open_tasep_normalization.json").write_bytes(certificate(result.factorisation).encode())
