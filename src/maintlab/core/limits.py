"""The largest inputs accepted. Past them maintlab refuses at once instead of running for hours."""

MAX_ROWS = 5_000_000
MAX_COMPONENTS = 1_000
MAX_PERIODS = 1_000
MAX_UNITS = 100
MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_DRAWS = 100_000_000
MAX_TABLE_CELLS = 200_000_000
