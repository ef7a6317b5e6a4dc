"""A lab's own estimator."""

import numpy as np
import pytest
from conftest import REPOSITORY
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from spelling_runs import command, write_run

from p300kit.bci2000_bridge import P300KitError
from p300kit.modules.learning import Sample
from p300kit.offline.classifiers.foreign import fold

CHANCE = np.random.RandomState(0)
LABELS = CHANCE.uniform(size=200) < 0.3
ROWS = (CHANCE.normal(size=(200, 5)) + LABELS[:, None]) * [1, 10, 100, 0.1, 1] + 50


def test_the_weights_are_the_estimators_own():
    pipeline = make_pipeline(StandardScaler(), LogisticRegression())
    weights = fold(pipeline, Sample.of(ROWS, LABELS))
    assert not hasattr(pipeline[1], "coef_")
    pipeline.fit(ROWS, LABELS)
    assert weights == pytest.approx(pipeline[1].coef_[0] / pipeline[0].scale_)
    assert fold(Ridge(), Sample.of(ROWS, LABELS)) == pytest.approx(Ridge().fit(ROWS, LABELS).coef_)


@pytest.mark.parametrize("estimator", [SVC(), RandomForestClassifier(5)])
def test_one_that_is_not_linear_is_refused(estimator):
    with pytest.raises(P300KitError, match=rf"{type(estimator).__name__} cannot be folded"):
        fold(estimator, Sample.of(ROWS, LABELS))


def test_the_command_takes_a_module_or_a_file(tmp_path):
    start = ("calibrate", write_run(tmp_path / "r.dat"), "-o", tmp_path / "m.prm", "--no-report")
    own = f"{REPOSITORY / 'examples' / 'own_classifier.py'}:ridge"
    for address, name in (("sklearn.linear_model:RidgeClassifier", "Ridge"), (own, "Pipeline")):
        facts = command(*start, "--classifier", address, "--json").json
        assert facts["classifier"].startswith(name)
        assert facts["runs_in_stock"]
        assert facts["auc"] > 0.8
    command(*start, "--classifier", "sklearn.svm:SVC").refused("SVC cannot be folded")
    command(*start, "--classifier", "nowhere:Thing").refused("nowhere", "cannot be loaded")
    command(*start, "--classifier", "nowhere.py:thing").refused("nowhere.py", "no such file")
    command(*start, "--classifier", own + "s").refused("has no 'ridges'")
    command(*start, "--classifier", "builtins:list").refused("no method fit")
