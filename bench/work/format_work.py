"""Round trips in plain Python."""

import json
import pickle
import subprocess
from pathlib import Path

import cbor2
import numpy as np
import pmc

COPIERS = {
    "pmc": lambda value: pmc.deserialize(pmc.serialize(value, "BINARY")),
    "pickle": lambda value: pickle.loads(pickle.dumps(value, pickle.HIGHEST_PROTOCOL)),
    "cbor2": lambda value: cbor2.loads(cbor2.dumps(value)),
    "copies": lambda value: value.copy().copy(),
}


def records(copier, count):
    """The records are those of the other rows."""
    module = Path(__file__).with_name("data.mjs").as_uri()
    source = f"import {{ records }} from '{module}'; console.log(JSON.stringify(records({count})))"
    data = json.loads(subprocess.check_output(["node", "--input-type=module", "-e", source]))
    return lambda: COPIERS[copier](data), lambda result: result == data


def array(copier, length):
    data = np.arange(length) + 0.5
    return lambda: COPIERS[copier](data), lambda result: np.array_equal(result, data)
