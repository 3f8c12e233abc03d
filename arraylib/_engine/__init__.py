"""Fast paths and searches. Nothing here changes a result: `arraylib.sums` defines those."""
