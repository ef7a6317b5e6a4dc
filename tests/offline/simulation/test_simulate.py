import pytest
from typing_aids import gaussian_model, gaussian_pools

from p300kit.offline import ScorePools, simulate
from p300kit.parameters import preset_names, read_preset

LINES = ["the soup is too hot", "phone anna at 4"]
RATE = "correct_characters_per_minute"


def typed(preset, distance=1.6, lines=LINES, pools=None, seed=1, **settings):
    pools = pools or gaussian_pools(distance)
    return simulate(gaussian_model(distance), pools, read_preset(preset), lines, settings, seed)


def test_faultless_fixed_sequences_give_the_rate_worked_by_hand():
    result = typed("row-column-6x6", 30, NumberOfSequences=2, EpochsToAverage=2).as_dict()
    assert result["accuracy"] == result["levenshtein_accuracy"] == 1
    assert result[RATE] == pytest.approx(60 / (2 * 12 * 0.125 + 3.5))
    assert result[RATE + "_without_pauses"] == pytest.approx(60 / (2 * 12 * 0.125))


def test_a_dynamic_stop_pays_for_the_epoch_in_flight():
    result = typed("fast-6x6", 4)
    decisions = [one for run in result.runs for one in run.decisions]
    least = sum((one.flashes - 1) * 0.125 + 0.8 + 3.5 for one in decisions)
    assert least <= result.as_dict()["minutes"] * 60 <= least + 0.07 * len(decisions)


def test_mistakes_are_repaired_and_cost_time():
    result = typed("row-column-6x6", NumberOfSequences=3, EpochsToAverage=3)
    facts = result.as_dict()
    assert [run.text for run in result.runs] == [line.upper() for line in LINES]
    assert facts["accuracy"] < 0.95
    assert facts[RATE] == pytest.approx(34 / (facts["selections"] * 8 / 60))


def test_attempts_are_bounded_and_only_right_text_counts():
    facts = typed(
        "fast-6x6", pools=gaussian_pools(0), lines=["zzz"], MaxSequences=1, Standby=0
    ).as_dict()
    assert (facts[RATE], facts["lines_given_up"], facts["selections"]) == (0, 1, 28)


def test_the_decoder_knows_only_the_calibration():
    """Scores far better than the model expects cannot make it stop any sooner than it may."""
    sure = ScorePools([3.0], [-2.0])
    flashes = [
        typed("fast-6x6", distance, pools=sure).as_dict()["flashes_per_selection"]
        for distance in (0.3, 2)
    ]
    assert flashes[0] > 1.5 * flashes[1]


@pytest.mark.slow
def test_each_ingredient_is_faster_and_a_seed_repeats():
    stopping = {"Decoder": "bayes", "StopConfidence": 0.95}
    lines = ["we could go out in the garden after lunch", "did anyone feed the cat today"]
    rates = [
        typed(preset, 1.3, lines, **settings).as_dict()[RATE]
        for preset, settings in (
            ("row-column-6x6", {**stopping, "LexiconLanguage": "none"}),
            ("row-column-6x6", stopping),
            ("fast-6x6", {"Paradigm": "row-column"}),
            ("fast-6x6", {}),
        )
    ]
    assert rates == sorted(rates)
    assert typed("fast-6x6", 1.3, lines).as_dict()[RATE] == rates[-1]
    assert typed("fast-6x6", 1.3, lines, seed=2).as_dict()[RATE] != rates[-1]


@pytest.mark.parametrize("decoder", ["bayes", "particle-filter"])
@pytest.mark.parametrize("preset", [name for name in preset_names() if "four" not in name])
def test_both_decoders_work_with_every_paradigm(preset, decoder):
    result = typed(preset, 2.5, ["my tea"], Decoder=decoder, StopConfidence=0.95, Particles=2000)
    assert result.runs[0].text.lower().strip() == "my tea"
    assert any(decision.early for decision in result.runs[0].decisions)
