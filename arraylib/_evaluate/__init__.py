"""Fast ways to the sums of `arraylib.sums`. Nothing here changes a result.

Products of matrices are kept small, or written with einsum. A larger one wakes numpy's threads,
and on a busy machine waiting for those takes ten times as long as the product.
"""
