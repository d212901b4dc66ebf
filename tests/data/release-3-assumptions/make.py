"""Write results.pickle: results that assume something, as the release 8bea8df stores them.

This runs only with that release, whose notes are plain strings. Never regenerate the file.
"""

import pickle
from pathlib import Path

from tasep_algebra.weights import sector

import tasep_algebra as ta

rates = {"q": "1/2", "alpha": 1, "beta": 1, "gamma": "1/3", "delta": "1/5"}
model = ta.load_model("five-rates", rates)
results = {
    "trace": ta.prove("Tr(A) = Tr(A)", q="q"),
    "scale": ta.prove("<W|V> = 1", model=model),
    "every n": ta.prove("[n+1]_q / [n+1]_q = 1", q="q", for_all="n"),
    "solved": ta.solve(model),
    "unsolved": ta.solve("open-asep", "matrices", 1),
}
sector.recurrent_word = lambda *_: None  # as if that search had been cut off
defect = ta.load_model("defect", {"alpha": 2, "beta": 3})
results["profile"] = ta.density("21^{15}0^{15}", model=defect, seen_from=2)
Path(__file__).with_name("results.pickle").write_bytes(pickle.dumps(results, 4))
