"""``python -m p300kit``, for installations whose scripts folder is not on PATH."""

import sys

from p300kit.cli.main import main

sys.exit(main())
