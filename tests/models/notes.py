"""Plays notes and MIDI messages on a patch, and measures their partials."""
import struct
import tempfile
from pathlib import Path

import numpy as np

from rig import RATE, db, render


def hertz(key):
    return 440 * 2 ** ((key - 69) / 12)


def cents(hz, reference):
    return 1200 * np.log2(hz / reference)


def note(key, start, seconds, velocity=100, channel=0):
    """Its two messages, each a time and then bytes."""
    return [(start, 0x90 + channel, key, velocity), (start + seconds, 0x80 + channel, key, 0)]


def control(number, value, time=0, channel=0):
    return [(time, 0xB0 + channel, number, value)]


def midi_file(messages):
    """Ticks are milliseconds. Messages of one time keep their order."""
    track, now = b'', 0
    for time, *data in sorted(messages, key=lambda message: message[0]):
        wait = round(time * 1000) - now
        now += wait
        track += bytes([0x80 | wait >> 14, 0x80 | wait >> 7 & 127, wait & 127, *data])
    track += b'\0\xff\x2f\0'
    return b'MThd' + struct.pack('>IHHH', 6, 0, 1, 500) + b'MTrk' + struct.pack('>I', len(track)) + track


def play(patch, messages, *flags, rate=RATE, **knobs):
    """The left side."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / 'notes.mid'
        path.write_bytes(midi_file(messages))
        return render(patch, '--midi', path, '--rate', rate, *flags,
                      *(f'--set={name}={value}' for name, value in knobs.items()))[:, 0]


def between(sound, start, end, rate=RATE):
    return sound[round(start * rate):round(end * rate)]


def spectrum(sound, rate=RATE):
    """Frequencies, and the amplitude at each, through a Blackman window."""
    window = np.blackman(len(sound))
    return np.fft.rfftfreq(2 ** 18, 1 / rate), 2 * np.abs(np.fft.rfft(sound * window, 2 ** 18)) / window.sum()


def partial(sound, near, within=0.03, rate=RATE):
    """The frequency and amplitude of the highest peak within that fraction of `near`."""
    hz, amplitude = spectrum(sound, rate)
    k = np.argmax(amplitude * (np.abs(hz / near - 1) < within))
    a, b, c = np.log(amplitude[k - 1:k + 2] + 1e-300)
    return hz[k] + hz[1] * (a - c) / (2 * (a - 2 * b + c)), amplitude[k]


def error_and_undertone(sound, key, rate=RATE):
    """The cents by which the fundamental is off, and the dB of the strongest tone under it."""
    heard, level = partial(sound, hertz(key), rate=rate)
    hz, amplitude = spectrum(sound, rate)
    return cents(heard, hertz(key)), db(amplitude[hz < 0.75 * heard].max() / level)


def centroid(sound, rate=RATE):
    hz, amplitude = spectrum(sound, rate)
    return np.average(hz, weights=amplitude ** 2)
