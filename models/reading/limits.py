"""Bounds on what one file may ask of the reader."""

MEGABYTE = 2**20
MAX_FILE_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_SERIES = 5000
MAX_NAME_LENGTH = 300
# Empty cells count too, because a small file can describe a vast and nearly empty table.
MAX_CELLS = 20_000_000
MAX_ROWS = 2_000_000
WORKBOOK_CELLS = 10_000_000
WORKBOOK_MEMORY_BYTES = 768 * MEGABYTE
WORKBOOK_SECONDS = 30
MAX_MEMBERS = 10_000  # of an archive; merely to list a million takes seconds
