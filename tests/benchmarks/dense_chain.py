"""The peer for `distribution`: a dense exact FLINT solve on distinct labels, modulo rotation."""

import sys
from itertools import permutations
from math import factorial

from flint import fmpq_mat, fmpz_mat

length = int(sys.argv[1])
words = [(0, *rest) for rest in permutations(range(1, length))]
number = {word: n for n, word in enumerate(words)}
matrix = fmpz_mat(len(words), len(words))
for word, source in number.items():
    for site in range(length):
        s, t = word[site - 1], word[site]
        if s and (t > s or not t):
            new = list(word)
            new[site - 1], new[site] = t, s
            start = new.index(0)
            matrix[number[tuple(new[start:] + new[:start])], source] += 1
            matrix[source, source] -= 1
# The least likely word is fixed at 1. The solution is then small, which suits p-adic lifting.
for column in range(len(words)):
    matrix[0, column] = int(column == 0)
right = fmpq_mat(factorial(length - 1), 1)
right[0, 0] = 1
solution = fmpq_mat(matrix).solve(right, algorithm="dixon").entries()
total = length * sum(solution)
for word, value in zip(words, solution, strict=True):
    print("".join(map(str, word)), value / total)
