"""Sizes beyond which input is refused, so that a damaged file cannot exhaust the memory.

Each lies well above real use; docs/formats.md lists them.
"""

MAX_TEXT_BYTES = 256 * 2**20  # a .prm file, or the header of a .dat
MAX_LINES = 100_000  # likewise
MAX_NAME_LENGTH = 255  # a parameter's name, which its messages repeat
MAX_VALUES = 16_000_000  # entries of one parameter, nested ones included
MAX_NESTING = 16  # matrices within matrices
MAX_EXPRESSION_DEPTH = 40
MAX_EXPRESSION_TOKENS = 400
MAX_CHANNELS = 4096
MAX_STATE_BITS = 64
MAX_STATE_BYTES = 65_536  # one sample's state vector
MAX_BLOCK_SAMPLES = 100_000
MAX_MESSAGE_BYTES = 256 * 2**20  # one message from the Operator or another module
