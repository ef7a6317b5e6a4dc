"""How a model is to be fitted: our defaults, P300Classifier's, and each paper's."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...bci2000_bridge.errors import P300KitError, excerpt
from ...modules.processing.bandpass import BandPass
from ..classifiers.catalogue import CLASSIFIERS
from ..classifiers.foreign import is_estimator
from ..recordings.channel_lists import MONTAGES, names

SELECTORS = ("fisher-ratio", "cross-validation")
BINNINGS = ("mean", "pick", "p300classifier")

MASTOIDS = "mastoids"


@dataclass(frozen=True)
class Recipe:
    """Every choice of a calibration. Start from :meth:`of`, which fills in what goes together.

    Attributes:
        name: a paper's, or empty.
        classifier: a name that ``--classifier`` takes, or a linear scikit-learn estimator. It is
            fitted to epochs x features, which are time bins in microvolts, each with all channels.
        channels: names, numbers, ranges or a montage's name; empty for ``usual_channels``.
        usual_channels: taken if the recording has them all, and otherwise every channel is.
        reference: channels whose mean is taken from the others, or ``mastoids``.
        spatial_filter: none, car, laplacian (or small-laplacian), large-laplacian, xdawn, or a
            ``.prm`` file.
        select: keep this many channels; 0 keeps all.
        select_by: how they are ranked: cross-validation or fisher-ratio.
        band: a causal filter, which needs our processing module.
        window: start and end of the features, in seconds from the onset.
        feature_rate: time bins a second.
        binning: a bin's mean, its first sample, or means exactly as P300Classifier takes them.
        trend: degree of the polynomial removed from each epoch; -1 for none.
        baseline: start and end of the stretch whose mean is removed.
        artifact_channels: where an artifact rejects a whole sequence.
        artifact_threshold: the microvolts that make one.
        screens: leave outlying epochs and very noisy channels out of the fit.
        damps: shrink the scores of noisy epochs, which needs our processing module.
        p_enter: swlda adds a feature below this p-value.
        p_remove: swlda drops one above this.
        max_steps: swlda's most additions and removals.
        features: how many fisher keeps; None for all.
        onset_expression: where epochs begin; None for each recording's own.
    """

    name: str = ""
    classifier: Any = "auto"
    channels: tuple[str, ...] = ()
    usual_channels: tuple[str, ...] = ()
    reference: tuple[str, ...] = ()
    spatial_filter: str = "none"
    select: int = 0
    select_by: str = "cross-validation"
    band: BandPass = BandPass()  # noqa: RUF009 (frozen)
    window: tuple[float, float] = (0.0, 0.8)
    feature_rate: float = 32.0
    binning: str = "mean"
    trend: int = 1
    baseline: tuple[float, float] | None = None
    artifact_channels: tuple[str, ...] = ()
    artifact_threshold: float = 50.0
    screens: bool = True
    damps: bool = False
    p_enter: float = 0.10
    p_remove: float = 0.15
    max_steps: int = 60
    features: int | None = None
    onset_expression: str | None = None

    def __post_init__(self) -> None:
        # A lone name must not be read letter by letter, and a study needs a recipe to be hashable.
        for name in ("channels", "usual_channels", "reference", "artifact_channels"):
            object.__setattr__(self, name, names(getattr(self, name)))
        object.__setattr__(self, "window", tuple(self.window))
        object.__setattr__(self, "baseline", tuple(self.baseline) if self.baseline else None)
        for name, allowed in (
            ("classifier", [self.classifier] if is_estimator(self.classifier) else CLASSIFIERS),
            ("select_by", SELECTORS),
            ("binning", BINNINGS),
        ):
            if getattr(self, name) not in list(allowed):
                given = excerpt(str(getattr(self, name)))
                raise P300KitError(f"{name} is {given}, and must be one of {', '.join(allowed)}.")
        for holds, rule in (
            (0 <= self.window[0] < self.window[1] <= 10, "The window must ascend within 0 to 10 s"),
            (0 < self.feature_rate < 1e6, "The features' rate must be above 0"),
            (
                0 < self.p_enter <= self.p_remove <= 1,
                "0 < p to enter <= p to remove <= 1 must hold",
            ),
            (0 < self.max_steps <= 10_000, "The number of steps must be from 1 to 10000"),
            (self.select >= 0, "The number of channels to select cannot be negative"),
            (self.features is None or self.features > 0, "The number of features must be above 0"),
        ):
            if not holds:
                raise P300KitError(f"{rule}.")

    @classmethod
    def of(
        cls,
        classifier: Any = None,
        paper: str | None = None,
        online_filter: bool = False,
        **changes: Any,
    ) -> Recipe:
        """The defaults that go together.

        Args:
            classifier: a name or an estimator; by default the paper's, or ``auto``.
            paper: frye, jin, fong, pan or chandravadia, for its whole pipeline.
            online_filter: add what only our processing module can run.
            changes: to any attribute.
        """
        if paper is not None and paper not in PAPERS:
            raise P300KitError(f"There is no recipe {excerpt(paper)}. Choose {', '.join(PAPERS)}.")
        recipe = PAPERS[paper] if paper else _P300CLASSIFIER if classifier == "swlda" else cls()
        if online_filter:
            band = recipe.band or BandPass(0.5, 30.0, 2)
            recipe = replace(recipe, band=band, damps=True, trend=min(recipe.trend, 0))
        is_given = is_estimator(classifier) or bool(classifier)  # an empty ensemble is false
        recipe = replace(
            recipe, classifier=classifier if is_given else recipe.classifier, **changes
        )
        if changes.get("features") and recipe.classifier != "fisher":
            raise P300KitError(
                f"A number of features is for the classifier fisher, not for "
                f"{recipe.classifier_name}."
            )
        if "select_by" in changes and not recipe.select:
            raise P300KitError("Ranking channels needs the number to keep. Give --select too.")
        return recipe

    @property
    def classifier_name(self) -> str:
        """The classifier's name, or that of the estimator's class."""
        given = self.classifier
        return given if isinstance(given, str) else type(given).__name__


_PLAIN = Recipe(trend=-1, screens=False)
_P300CLASSIFIER = replace(
    _PLAIN,
    classifier="swlda",
    usual_channels=tuple("12345678"),
    feature_rate=20.0,
    binning="p300classifier",
)

PAPERS = {
    "frye": replace(_P300CLASSIFIER, name="frye", usual_channels=MONTAGES["frye"]),
    "jin": replace(
        _PLAIN,
        name="jin",
        classifier="blda",
        usual_channels=MONTAGES["jin"],
        band=BandPass(0.1, 12.0, 3),
        window=(0.0, 0.5),
        feature_rate=40.0,
        binning="pick",
    ),
    "fong": replace(
        _PLAIN,
        name="fong",
        classifier="fisher",
        usual_channels=MONTAGES["fong"],
        reference=(MASTOIDS,),
        band=BandPass(1.0, 40.0, 2),
        window=(0.0, 0.5),
        feature_rate=128.0,
        binning="pick",
        baseline=(-0.333, 0.333),
        artifact_channels=("Fp1", "Fp2"),
        features=2048,
    ),
    "pan": replace(
        _PLAIN,
        name="pan",
        classifier="svm",
        usual_channels=MONTAGES["pan"],
        window=(0.0, 0.6),
        feature_rate=25.0,
        trend=0,
        select_by="fisher-ratio",
    ),
    "chandravadia": replace(_P300CLASSIFIER, name="chandravadia", usual_channels=()),
}
