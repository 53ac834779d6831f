"""Default limits on input files, in bytes. They stop a small archive that unpacks to something vast."""

MAX_LINE = 2**20
MAX_SIZE = 2**33  # unpacked
