"""How a model is to be fitted: our defaults, P300Classifier's, and each paper's."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...bci2000_bridge.errors import P300KitError, excerpt
from ...modules.processing.bandpass import BandPass
from ..recordings.channel_lists import MONTAGES, names

CLASSIFIERS = ("auto", "swlda", "blda", "fisher", "svm", "shrinkage-lda", "toeplitz-lda")
SELECTORS = ("fisher-ratio", "cross-validation")
BINNINGS = ("mean", "pick", "p300classifier")

MASTOIDS = "mastoids"


@dataclass(frozen=True)
class Recipe:
    """Every choice of a calibration. Start from :meth:`of`, which fills in what goes together.

    Attributes:
        name: a paper's, or empty.
        classifier: one of ``CLASSIFIERS``.
        channels: names, numbers, ranges or a montage's name; empty for ``usual_channels``.
        usual_channels: taken if the recording has them all, and otherwise every channel is.
        reference: channels whose mean is taken from the others, or ``mastoids``.
        spatial_filter: none, car, laplacian (or small-laplacian), large-laplacian, xdawn, or a
            ``.prm`` file.
        select: keep this many channels, ranked by ``select_by``; 0 keeps all.
        band: a causal filter, which needs our processing module.
        window: start and end of the features, in seconds from the onset.
        feature_rate: time bins a second.
        binning: a bin's mean, its first sample, or means exactly as P300Classifier takes them.
        trend: degree of the polynomial removed from each epoch; -1 for none.
        baseline: start and end of the stretch whose mean is removed.
        artifact_channels: where ``artifact_threshold`` microvolts reject a whole sequence.
        screens: leave outlying epochs and very noisy channels out of the fit.
        damps: shrink the scores of noisy epochs, which needs our processing module.
        p_enter, p_remove, max_steps: of swlda.
        features: how many fisher keeps; None for all.
        onset_expression: where epochs begin; None for each recording's own.
    """

    name: str = ""
    classifier: str = "auto"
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
            ("classifier", CLASSIFIERS),
            ("select_by", SELECTORS),
            ("binning", BINNINGS),
        ):
            if getattr(self, name) not in allowed:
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
        classifier: str | None = None,
        paper: str | None = None,
        online_filter: bool = False,
        **changes: Any,
    ) -> Recipe:
        """The defaults for a classifier or a paper's pipeline, with ``changes`` to any attribute.

        ``online_filter`` adds what only our processing module can run.
        """
        if paper is not None and paper not in PAPERS:
            raise P300KitError(f"There is no recipe {excerpt(paper)}. Choose {', '.join(PAPERS)}.")
        recipe = PAPERS[paper] if paper else _P300CLASSIFIER if classifier == "swlda" else cls()
        if online_filter:
            band = recipe.band or BandPass(0.5, 30.0, 2)
            recipe = replace(recipe, band=band, damps=True, trend=min(recipe.trend, 0))
        recipe = replace(recipe, classifier=classifier or recipe.classifier, **changes)
        if changes.get("features") and recipe.classifier != "fisher":
            raise P300KitError(
                f"A number of features is for the classifier fisher, not for {recipe.classifier}."
            )
        if "select_by" in changes and not recipe.select:
            raise P300KitError("Ranking channels needs the number to keep. Give --select too.")
        return recipe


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
