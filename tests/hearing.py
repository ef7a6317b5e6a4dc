"""A listener that owes nothing to the voices: pocketsphinx picks one of some sentences."""

import wave

import numpy as np
from pocketsphinx import Decoder
from scipy.signal import resample_poly

SENTENCES = (
    *("please open the window", "please close the door", "i would like some water"),
    *("turn on the radio", "good morning", "thank you very much", "call the nurse now"),
)


def read_wav(path):
    with wave.open(str(path)) as file:
        assert (file.getnchannels(), file.getsampwidth()) == (1, 2)
        return np.frombuffer(file.readframes(file.getnframes()), "<i2"), file.getframerate()


def heard(samples, rate):
    decoder = Decoder(lm=None, loglevel="FATAL")
    decoder.add_jsgf_string("s", f"#JSGF V1.0; grammar s; public <s> = {' | '.join(SENTENCES)};")
    decoder.activate_search("s")
    samples = resample_poly(np.pad(np.trim_zeros(samples), rate // 3) / 2, 16_000, rate)
    samples += np.random.RandomState(0).normal(0, 10, len(samples))  # it expects a microphone
    decoder.start_utt()
    decoder.process_raw(samples.astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()
    return decoder.hyp().hypstr if decoder.hyp() else ""
