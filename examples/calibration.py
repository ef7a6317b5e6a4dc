"""A whole calibration in Python: fit, read the verdict, save, and try the model on another run.

Run it in a folder that `p300kit demo --headless --out FOLDER` has filled, or name your own runs.
"""

from p300kit.offline import calibrate, decide, evaluate
from p300kit.offline.report import write_calibration_report

calibration = calibrate("calibration.dat")
print(calibration.verdict.message)
calibration.model.write("fitted.prm")
write_calibration_report("fitted.html", calibration)

evaluation = evaluate(calibration.model, "spelling.dat")
print(f"AUC on the other run: {evaluation.auc:.2f}")

# The calibration's flashes with their held-out scores, decided with a language model and stopping.
decisions = decide(
    calibration.model, calibration.validation, {"Decoder": "bayes", "StopConfidence": 0.95}
)
print("Spelled:", [one for one in decisions if one][-1].after)
