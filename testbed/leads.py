"""What may come before a song: silence, hiss, hum and clicks."""

import numpy as np

NOISE_RMS = 10 ** (-50 / 20)


def _at_noise_level(samples):
    return samples * NOISE_RMS / samples.std()


def white(count, rate, random):
    return _at_noise_level(random.standard_normal(count))


def pink(count, rate, random):
    hz = np.fft.rfftfreq(count, 1 / rate)
    spectrum = np.fft.rfft(random.standard_normal(count)) / np.sqrt(np.maximum(hz, 20))
    return _at_noise_level(np.fft.irfft(spectrum, count))


def hum(count, rate, random):
    phase = 2 * np.pi * random.choice([50, 60]) * np.arange(count) / rate
    return _at_noise_level(sum(np.sin(k * phase) / k for k in range(1, random.integers(2, 8))))


def nothing(count, rate, random):
    return np.zeros(count)


LEADS = {  # name: (its noise, whether that goes on under the song, clicks)
    "silence": (nothing, False, 0),
    "white hiss": (white, False, 0),
    "pink hiss": (pink, False, 0),
    "hum": (hum, False, 0),
    "a click": (nothing, False, 1),
    "several clicks": (nothing, False, 4),
    "hiss with a click": (white, False, 1),
    "white hiss throughout": (white, True, 0),
    "pink hiss throughout": (pink, True, 0),
}


def behind(lead, seconds, song, rate, random):
    """Return the mono samples `song` after `seconds` of LEADS[lead]."""
    noise, goes_on, clicks = LEADS[lead]
    count = round(seconds * rate)
    samples = np.concatenate((np.zeros(count), song))
    noisy = len(samples) if goes_on else count
    samples[:noisy] += noise(noisy, rate, random)
    for _ in range(clicks):
        length = round(rate * 10 ** random.uniform(-4, -2))  # 0.1 to 10 ms
        at = random.integers(count - round(0.15 * rate))
        samples[at : at + length] += random.uniform(0.1, 0.9) * random.uniform(-1, 1, length)
    return samples.astype(np.float32)
