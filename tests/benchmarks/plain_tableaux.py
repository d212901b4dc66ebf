"""A pattern of three species at q = 0, by a plain sum over tableaux: python FILE a b c h PATTERN

A multiline queue is a word, in which each site lists its occupied lines. The letter 1 is the bottom
line, and the ring is read in the direction of the queues. Reflections move a line to the bottom,
where it shows the sites with labels up to its own. They respect Knuth equivalence, so all sites but
those of the pattern are replaced by the rows of their tableau.
"""

import sys
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from math import comb, prod


def reflected(runs, i):
    """The reflection in the letters i and i + 1, of a word that is a list of [letter, count]."""
    free, opened = [0] * len(runs), []
    for n, (letter, count) in enumerate(runs):
        if letter == i + 1:
            free[n] = count
            opened.append(n)
        elif letter == i:
            while count and opened:
                paired = min(count, free[opened[-1]])
                count -= paired
                free[opened[-1]] -= paired
                if not free[opened[-1]]:
                    opened.pop()
            free[n] = count
    low = sum(free[n] for n in opened)  # so many free letters become i, and the rest i + 1
    result = []
    for (letter, count), loose in zip(runs, free, strict=True):
        if not loose:
            result.append((letter, count))
            continue
        lowered = min(low, loose)
        low -= lowered
        kept, changed = [(letter, count - loose)], [(i, lowered), (i + 1, loose - lowered)]
        result += [run for run in (kept + changed if letter == i else changed + kept) if run[1]]
    return result


def tableaux(ones, twos, threes, longest):
    """The shape of each, and its rows from the last to the first."""
    for twos_below in range(min(ones, twos) + 1):
        first = ones + twos - twos_below
        for third in range(min(twos_below, threes) + 1):
            least = max(0, first + threes - third - longest)
            for middle in range(least, min(first - twos_below, threes - third) + 1):
                top = threes - third - middle
                rows = [(3, third), (2, twos_below), (3, middle)]
                rows += [(1, ones), (2, twos - twos_below), (3, top)]
                yield (first + top, twos_below + middle, third), rows


@cache
def fillings(shape, sites):
    """Of so many sites, that have one tableau of this shape."""
    (a, b, c), (d, e, f), (g, h, k) = (
        [comb(sites, row - i + j) if row - i + j >= 0 else 0 for j in range(3)]
        for i, row in enumerate(shape)
    )
    return a * (e * k - f * h) - b * (d * k - f * g) + c * (d * h - e * g)


def at_bottom(word, places):
    """The sites of the pattern that have the letter 1. `places` has the site of each letter."""
    return {place for place, (letter, _) in zip(places, word, strict=False) if letter == 1}


def probability(counts, pattern):
    """`counts` has the numbers of 1s, 2s, 3s and holes."""
    length, sizes = sum(counts), list(accumulate(counts[:3]))[::-1]
    others, weight = length - len(pattern), 0
    bottom = [(1,) if label else () for label in pattern]
    for upper in product([(), (2,), (3,), (3, 2)], repeat=len(pattern)):
        columns = [above + below for above, below in zip(upper, bottom, strict=True)][::-1]
        window = [(letter, 1) for column in columns for letter in column]
        labels = [label for label, site in zip(pattern[::-1], columns, strict=True) for _ in site]
        places = [n for n, column in enumerate(columns) for _ in column]
        rest = [size - window.count((letter, 1)) for letter, size in enumerate(sizes, 1)]
        wanted = [{n for n, s in zip(places, labels, strict=True) if 0 < s <= k} for k in (1, 2)]
        for shape, rows in tableaux(*rest, others) if min(rest) >= 0 else ():
            word = window + rows
            if at_bottom(reflected(word, 1), places) != wanted[1]:
                continue
            if at_bottom(reflected(reflected(word, 2), 1), places) == wanted[0]:
                weight += fillings(shape, others)
    return Fraction(weight, prod(comb(length, size) for size in sizes))


if __name__ == "__main__":
    print(probability(list(map(int, sys.argv[1:5])), list(map(int, sys.argv[5]))))
