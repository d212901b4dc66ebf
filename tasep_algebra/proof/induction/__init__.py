"""Identities for every n. To follow a proof, start with `claims.py`, and then read `search.py`.

Take δ εⁿ = qⁿ εⁿ δ + (1 − qⁿ) εⁿ⁻¹ for n ≥ 1, and put n = m + 1, so that m is any of 0, 1, 2, ….
`atoms/` makes εᵐ a new letter P and qᵐ a new parameter x; these are the *atoms*. The claim is
then H = 0, with

    H = δ P ε − q x P ε δ − (1 − q x) P.

At m + 1, P becomes P ε and x becomes q x. With P ε = ε P, the rules reduce that new claim to H ε,
which linear algebra finds. So the step is an ordinary identity.

Whatever else a step needs is a `Lemma`, proved in the same way: how letters pass a power
(`passing.py`), and how a sum whose term depends on n changes with n (`telescoping.py`). Nothing is
divided by that could vanish at some n (`atoms/nonzero.py`).
"""
