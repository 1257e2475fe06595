"""`trussopt schema`."""

import json
from argparse import Namespace

from ..problem.schema import schema


def run(options: Namespace) -> int:
    print(json.dumps(schema(), indent=1))
    return 0
