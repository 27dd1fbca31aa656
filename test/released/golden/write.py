"""Wrote the pickles and the python.* files here, with release 0.1.0 (dedcce8) on PYTHONPATH. Never write them again.

It needs numpy 1.26, whose pickles numpy 2 opens too. The reverse does not hold.
"""

import pickle
import sys
from pathlib import Path

import numpy as np
import pmc

here = Path(__file__).parent
sys.path.append(str(here.parent))
from released_model import PICKLED, PROTOCOLS, SURVEY, Survey, arrays  # noqa: E402

assert np.__version__.startswith("1.26.")
(here / "pickles").mkdir(exist_ok=True)
for name, make in PICKLED.items():
    for protocol in PROTOCOLS:
        (here / f"pickles/{name}.{protocol}.pickle").write_bytes(pickle.dumps(make(), protocol))

buffers = []
stream = pickle.dumps(arrays(), 5, buffer_callback=buffers.append)
(here / "pickles/out-of-band.pickle").write_bytes(pickle.dumps((stream, [bytes(one) for one in buffers]), 5))

(here / "python.params.txt").write_text(pmc.params(Survey).to_text(SURVEY), "utf-8")
(here / "python.xml").write_text(pmc.to_xml(SURVEY), "utf-8")
(here / "python.indented.xml").write_text(pmc.to_xml(SURVEY, indent=2, declaration=True), "utf-8")
