"""Identities for every n from textbooks and papers: (text, the range of n, the setting)."""

from tasep_algebra import load_model, presentation

Q, U = {"q": "q"}, {"parameters": ["u"]}
SL2 = {
    "algebra": presentation(
        ["f", "h", "e"], ["e f - f e = h", "h e - e h = 2 e", "h f - f h = -2 f"]
    )
}
WEYL = {"algebra": presentation(["x", "d"], ["d x = x d + 1"])}
COMMUTING = {"algebra": presentation(["x", "y"], ["y x = x y"])}


def open_asep(**values):
    return {"model": load_model("open-asep", values)}


PASSING = r"\delta \epsilon^n = q^n \epsilon^n \delta + (1-q^n) \epsilon^{n-1}", "n>=1", Q
TASEP = r"D E^n = D + \sum_{k=1}^{n} E^k", "n", {}
Q_BINOMIAL = r"(A+\epsilon)^n = \sum_{k=0}^{n} \binom{n}{k}_q \epsilon^k A^{n-k}", "n", Q

QUICK = [
    PASSING,
    TASEP,
    (r"\delta^n \epsilon^n = 1", "n", {}),
    (PASSING[0], "n>=1", {"q": 0}),
    (PASSING[0], "n>0", {"q": "0.25"}),
    (r"A^n \epsilon^n = q^{n^2} \epsilon^n A^n", "n", Q),
    (r"(\epsilon A)^n = q^{\binom{n}{2}} \epsilon^n A^n", "n", Q),
    (r"\delta^n \epsilon^n = \prod_{k=1}^{n} (1-q^k+q^k \epsilon\delta)", "n", Q),
    (
        r"\epsilon^n \delta^n = 1 - \sum_{k=0}^{n-1} \epsilon^k A \delta^k",
        "n",
        {"algebra": "standard"},
    ),
    (r"(\delta@\epsilon)^n = \delta^n @ \epsilon^n", "n", Q),
    (r"(1-u E) \sum_{k=0}^n u^k E^k = 1 - u^{n+1} E^{n+1}", "n", U),
    (r"[d,x^n] = n x^{n-1}", "n>=1", WEYL),
    (r"x^n d^n = \prod_{k=0}^{n-1} (x d - k)", "n", WEYL),
    (r"[e,f^n] = n f^{n-1} (h-n+1)", "n>=1", SL2),
    (r"\sum_{k=1}^n k^3 = (\sum_{k=1}^n k)^2", "n", {}),
    (r"\sum_{k=0}^n \binom{n}{k}^2 = \binom{2n}{n}", "n", {}),
    (r"\sum_{k=1}^n \frac{1}{k(k+1)} = \frac{n}{n+1}", "n", {}),
    (r"\prod_{k=1}^n (n+k) = (2n)!/n!", "n", {}),
    (r"\sum_{k=1}^n \sum_{j=1}^k j = n(n+1)(n+2)/6", "n", {}),
    (r"X_1 X_0^n = X_1 + \sum_{k=1}^n X_0^k", "n", {"species": 2}),
    (r"<W|E^n D^n|V> = (\alpha\beta)^{-n} <W|V>", "n", open_asep()),
    (r"<W|E^n = \alpha^{-n} <W|", "n", open_asep()),
    (r"<W|(D+E)^n|V> = \prod_{k=0}^{n-1} (1/\alpha+1/\beta+k)", "n", open_asep(q=1)),
]

OTHERS = [
    Q_BINOMIAL,
    (Q_BINOMIAL[0], "n", {"q": "1/3"}),
    (Q_BINOMIAL[0], "n", {"q": 0}),
    (r"(\delta@1 + 1@\epsilon)^n = \sum_{k=0}^n \binom{n}{k} (\delta^k @ \epsilon^{n-k})", "n", Q),
    (r"\epsilon^n = \sum_{k=0}^n (-1)^{n-k} \binom{n}{k} E^k", "n", {}),
    (r"d^n x^n = \sum_{k=0}^{n} \binom{n}{k}^2 k! x^{n-k} d^{n-k}", "n", WEYL),
    (r"x^n-y^n = (x-y)\sum_{k=0}^{n-1} x^k y^{n-1-k}", "n", COMMUTING),
    (r"(u;q)_n = \sum_{k=0}^n (-u)^k q^{k(k-1)/2} \binom{n}{k}_q", "n", Q | U),
    (r"\sum_{k=0}^{2n} \binom{2n}{k} = 4^n = 2^n \cdot 2^n", "n", {}),
    (r"\sum_{k=0}^n (-1)^k \binom{n}{k} \binom{k}{3} = 0", "n>=4", {}),
    (r"\sum_{k=0}^n \binom{u}{k} (-1)^k = (-1)^n \binom{u-1}{n}", "n", U),
    (r"q^{n+1} = q \cdot q^n", "n>=-3", Q),
    (r"<W|(E@E)^n|V> = \alpha^{-2n}", "n", open_asep()),
]
