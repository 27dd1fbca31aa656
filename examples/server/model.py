import numpy as np
from numpy.typing import NDArray
from sklearn.datasets import load_digits
from sklearn.svm import SVC

_digits = load_digits()
_model = SVC(gamma=0.001).fit(_digits.data, _digits.target)


def sample(index: int) -> tuple[list[float], int]:
    """One of the 8x8 images that ship with scikit-learn, and its digit."""
    return _digits.data[index].tolist(), int(_digits.target[index])


def predict(pixels: NDArray[np.float64]) -> int:
    return int(_model.predict(pixels.reshape(1, -1))[0])
