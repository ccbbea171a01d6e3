"""Surplus-production models and the checks that decide whether to trust them."""

# The fits make and drop megabytes of arrays at every step. glibc hands that memory back to the system each
# time, and fetching it again took up to 60% of a step. Once a block this large has been freed, glibc keeps
# up to twice as much for reuse (mallopt(3), M_MMAP_THRESHOLD). Untouched, the block costs nothing.
bytes(2**24)
