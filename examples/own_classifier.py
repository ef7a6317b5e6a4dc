"""A classifier of your own: any scikit-learn estimator whose scores are linear.

Run it beside the demo's recordings, or on the command line:

    p300kit calibrate calibration.dat -o model.prm --classifier own_classifier.py:ridge
"""

from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from p300kit.offline import Recipe, calibrate, evaluate

ridge = make_pipeline(StandardScaler(), RidgeClassifier(alpha=1000))

if __name__ == "__main__":
    model = calibrate("calibration.dat", Recipe.of(ridge)).model
    model.write("ridge.prm")  # runs in stock BCI2000 like any other
    print(f"AUC on the other run: {evaluate(model, 'spelling.dat').auc:.2f}")
