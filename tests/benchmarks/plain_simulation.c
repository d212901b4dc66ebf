/* The open TASEP with Langmuir kinetics, as one would write it for that model alone: random
 * sequential updates, with the density of each site sampled once a sweep.
 *
 * Usage: plain_simulation SITES TIME ALPHA BETA ATTACH DETACH, with alpha and beta at most 1.
 * It starts from 1010..., and prints the number of moves and the mean density. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint64_t state = 88172645463325252u;

static double uniform(void) { /* Marsaglia's xorshift */
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
    return (int64_t)(state >> 11) * 0x1p-53;
}

int main(int count, char **arguments) {
    if (count != 7) return 2;
    int length = atoi(arguments[1]);
    double time = atof(arguments[2]), alpha = atof(arguments[3]), beta = atof(arguments[4]);
    double attach = atof(arguments[5]), detach = atof(arguments[6]);
    double exchange = attach > detach ? attach : detach, ceiling = 1 + exchange;
    char *full = calloc(length + 1, 1); /* the sites are 1 to length */
    long *seen = calloc(length + 1, sizeof(long)), sweeps = time * ceiling, moves = 0;
    for (int site = 1; site <= length; site += 2) full[site] = 1;

    for (long sweep = 0; sweep < sweeps; sweep++) {
        for (int attempt = 0; attempt <= length; attempt++) {
            int site = uniform() * (length + 1);
            double height = exchange > 0 ? uniform() * ceiling : 0;
            if (height >= 1) {
                if (site > 0 && height - 1 < (full[site] ? detach : attach)) full[site] ^= 1, moves++;
            } else if (site == 0) {
                if (!full[1] && uniform() < alpha) full[1] = 1, moves++;
            } else if (site == length) {
                if (full[site] && uniform() < beta) full[site] = 0, moves++;
            } else if (full[site] && !full[site + 1]) {
                full[site] = 0, full[site + 1] = 1, moves++;
            }
        }
        for (int site = 1; site <= length; site++) seen[site] += full[site];
    }
    double density = 0;
    for (int site = 1; site <= length; site++) density += (double)seen[site] / sweeps / length;
    printf("%ld %f\n", moves, density);
    return 0;
}
