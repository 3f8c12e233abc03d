"""Fast paths and searches. Nothing here changes a result: `arraylib.sums` defines those.

Products of matrices are kept small, or written with einsum. A larger one wakes numpy's threads,
and on a busy machine waiting for those takes ten times as long as the product.
"""
