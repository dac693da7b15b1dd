"""Lazy series beside the papers' rules under GHC, and beside FLINT at a fixed precision."""
from timing import RONDO, built, elapsed, timed

# workload: terms, program
WORKLOADS = {
    'tan': (1000, 's/c; s = integral c; c = 1 - integral s'),
    'catalan': (3000, 't = 1 : t*t'),
    'bell': (700, 'b = 1 + integral (b*e); e = 1 + integral e'),
    'revert': (300, 'revert (integral (1/(1 + x*x)))'),
}


def peers(_):
    for name, (terms, program) in WORKLOADS.items():
        ghc, lazy_terms = timed([built('ghc -O2 -outputdir . "$1/Series.hs" -o peer', 'Series.hs'), name, terms], runs=1)
        flint, want = timed([built('gcc -O2 "$1/flint_host.c" -o peer -lflint -lgmp', 'flint_host.c'), name, terms])
        ours, got = timed([RONDO, 'series', program, '-n', terms, '--format', 'lines'])
        assert got == want == lazy_terms, f'the terms of {name} differ'
        print(f'{name}, {terms} terms: {ours:.3f} s, {ghc / ours:.0f}x GHC, {flint / ours:.2f}x FLINT')


def examples(_):
    for name, terms in (('bell', 1000), ('partitions', 5000), ('identities', 300)):
        print(f'{name}, {terms} terms: {elapsed([RONDO, "series", name, "-n", terms]):.2f} s')
