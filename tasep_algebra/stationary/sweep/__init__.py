"""The sweep, a transfer-matrix contraction: it sums the matrix products of all configurations
(words), without expanding any product.

Three sites of the open TASEP, by hand
--------------------------------------
A particle (state 1) has the matrix D, and a hole (state 0) has E. If the rates α of entry and β of
exit are 1,

    DE = D + E,    D|V⟩ = |V⟩,    ⟨W|E = ⟨W|,    ⟨W|V⟩ = 1.

The weights of the eight words add up to Z_3 = ⟨W|C C C|V⟩, where C = D + E. The first two rules
turn any product on |V⟩ into a sum of the *normal words* |V⟩, E|V⟩, E²|V⟩, …, to which no rule
applies. Write [a, b, c] for the vector a|V⟩ + bE|V⟩ + cE²|V⟩. The matrices act on them as

    E · E^k|V⟩ = E^(k+1)|V⟩,    D · E^k|V⟩ = (1 + E + … + E^k)|V⟩.

So E moves the entries one place to the right, and D adds to each entry all those to its right.

The *forward pass* starts from the ket, and reads the sites from the last to the first. They are
numbered 0, 1, 2, as in the code.

    start     v0 = |V⟩                                    = [1]
    site 2    v1 = D v0 + E v0 = [1] + [0, 1]             = [1, 1]
    site 1    v2 = D v1 + E v1 = [2, 1] + [0, 1, 1]       = [2, 2, 1]
    site 0    v3 = D v2 + E v2 = [5, 3, 1] + [0, 2, 2, 1] = [5, 5, 3, 1]

The *contraction* turns a vector into a number. Here it is the bra: ⟨W|E^k|V⟩ = 1 for every k, so
it is the covector w0 below, and

    Z_3 = w0 · v3 = 5 + 5 + 3 + 1 = 14

The *backward pass* carries that covector from the first site to the last. On a covector, D adds
to each entry all those to its left, and E moves the entries one place to the left. Only the entries
that will meet the next vector are needed.

    start     w0 = ⟨W|                                 = [1, 1, 1, 1]
    site 0    w1 = w0 D + w0 E = [1, 2, 3] + [1, 1, 1] = [2, 3, 4]
    site 1    w2 = w1 D + w1 E = [2, 5] + [3, 4]       = [5, 9]
    site 2    w3 = w2 D + w2 E = [5] + [9]             = [14]

At each site the covector holds all sites to the left, and a vector that was kept holds all those to
the right. With D between them, and divided by Z_3, they give the density there:

    site 0    w0 D · v2 / Z_3 = [1, 2, 3] · [2, 2, 1] / 14 = 9/14
    site 1    w1 D · v1 / Z_3 = [2, 5] · [1, 1] / 14       = 7/14
    site 2    w2 D · v0 / Z_3 = [5] · [1] / 14             = 5/14

For L sites that is 2L steps on lists of L + 1 numbers at most, in place of 2^L products. On a ring
there is no ket: the start is the empty product 1, and the contraction is a trace.

The words that the files use
----------------------------
What is summed:

word      A state for each site, such as (1, 0, 1). A normal word is made of letters instead.
letter    A generator of the algebra. Here E and D, of which E is the smaller.
pattern   States for some sites, and None for any state. (None, 1) stands for ⟨W|C D C|V⟩ = 7:
          sites past its end are free.
charge    The values of the conserved quantities. Here only the number of sites, 3; on a ring
          also the numbers of particles. A sweep sums over the words of one charge.
group     States of equal charge, whose matrices are applied as their sum. Here (0, 1), for C.
node      How far the sites read so far have matched a pattern, as a vertex of the *automaton*. Z_3
          needs only node 0. The pattern (None, 1) adds node 1, "site 1 held D".
cell      A node, and the charge that the unread sites must still hold. Words that reach the same
          cell have the same future, so their vectors are added. Here v1 is in the cell with
          node 0 and charge 2.
link      A step from one cell to the next, by a group at one site. Here C, which uses up one site.
layer     The vectors of all cells, between two sites. Here each layer has a single cell.
anchor    On a long ring, a state that words are turned to end in, if that is cheaper, so that its
          matrix acts first. A second-class particle A is one: with D = 1 + δ it has δA = 0, so
          starting from A leaves far fewer normal words. Open chains and profiles have none.
isolated  A word that the process never enters or leaves. It is taken out of the sums.

How it is stored:

module    The space that the normal words span, in some choice of generators. Each slot has one.
position  The power of the smallest letter with which a normal word begins: the k of E^k|V⟩.
block     What is left without that power. Here only |V⟩, block 0. With a further letter A, the
          words E^k A|V⟩ would be a second block.
place     A block and a position: one normal word, or a *tensor* of them if the matrices are
          tensor products, with one word in each *slot*.
segment   The entries of a vector in one block, such as [2, 2, 1] at the positions 0, 1, 2. The
          positions alone, for all blocks, are its *support*.
band      A diagonal of a matrix: it moves each position by one *shift*, times a *factor*. E is one
          band, of shift 1. On v2, D is three: of shift 0, of shift −1, and a band of shift None,
          which takes the positions from 2 on to 0. Long systems take generators with fewer bands.
push      Matrix times vector, as in the forward pass. *Pull* is covector times matrix.
unit      A contraction that the relations leave free, and that others are multiples of. Here only
          ⟨W|V⟩. The simplest unit that gives a nonzero total is taken as 1, and any others as 0.
kind      Of numbers: integers, polynomials, or *balls*, which are intervals that hold the exact
          value. A common *scale* is taken out first, so that no fractions are added. Here the kind
          is integers, and the scale is 1.
dry run   A forward pass on supports alone, which makes the bands and counts the cost, in
          *steps* of which a few million take a second.

The files
---------
Start with `Sweep.run` and `Sweep.push` in layers.py, which are the first table above. Then read
`ProductSums.totals` in products.py, and backward.py. The rest can be read when it is needed.

layers.py       the forward pass and its dry run
products.py     a whole sweep: patterns in, sums out
backward.py     the backward pass
contracting.py  the contraction as a covector, such as w0
automaton.py    from patterns to nodes
vectors.py      segments, their sums and their dot products
bands.py        a band times a vector or a covector: the innermost loops
action.py       from the rules of the algebra to bands
arithmetic.py   the kinds of numbers
planning.py     `Planner`, which the rest of the package calls: it chooses how to sweep
generators.py   the choice of generators and of the anchor
cost.py         the estimate of time and memory
stretches.py    a shorter way round a ring in which one state acts as a projector
truncated_series.py  the powers of a series, which that way needs

tests/stationary/test_sweep_example.py compares the tables above with what a real sweep holds.
"""
