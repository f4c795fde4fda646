import math
import random

import numpy as np

from spg.formats.source import Source
from spg.formats.words import Words


def by_python(word):
    try:
        return float(word)
    except ValueError:
        return math.nan


def test_numbers_are_those_of_python_to_the_last_bit():
    chance = random.Random(0)
    characters = "0123456789" * 3 + "....-e"
    texts = ["".join(chance.choices(characters, k=chance.randint(1, 18))) for _ in range(20_000)]
    words = Words(Source("numbers", None, " ".join(texts).encode() + b"\n"))
    expected = list(map(by_python, texts))
    np.testing.assert_array_equal(words.numbers(np.arange(len(texts))), expected)
