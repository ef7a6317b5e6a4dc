"""What `evaluate --decoder` spells in real test runs, with which share of their flashes.

Each model is a default calibration on that person's other runs.
"""

import sys
import time

from common import PAIRS, report

from p300kit.offline import calibrate, evaluate
from p300kit.offline.evaluation.dynamic import decode_dynamically


def main():
    checks = []
    print("person        decoder          right  flashes  share  selections/min  seconds  text")
    for name, (training, test) in PAIRS.items():
        model = calibrate(training).model
        evaluation = evaluate(model, test)
        last = evaluation.by_sequences[-1]
        print(f"{name}: asked {evaluation.target}; all flashes spell {last.text}")
        for decoder in ("sum", "bayes", "particle-filter"):
            start = time.perf_counter()
            found = decode_dynamically(model, evaluation, decoder)
            share = found.flashes_per_selection / found.recorded_flashes_per_selection
            print(
                f"{name:13} {decoder:16} {found.accuracy:5.0%} {found.flashes_per_selection:8.1f} "
                f"{share:6.0%} {found.selections_per_minute:15.1f} "
                f"{time.perf_counter() - start:8.2f}  {found.text}"
            )
        if name in ("s7", "s8"):
            checks.append((f"{name}, particle filter, accuracy", found.accuracy, ">=", 1))
            checks.append((f"{name}, particle filter, share of flashes", share, "<=", 0.5))
    return report(*checks)


if __name__ == "__main__":
    sys.exit(main())
