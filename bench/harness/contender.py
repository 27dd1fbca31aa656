"""Measures one contender that runs in plain Python, by the method of contender.mjs."""

import json
import runpy
import statistics
import sys
import traceback
from pathlib import Path
from time import perf_counter

HERE = Path(__file__).resolve().parent
TIMING = json.loads((HERE / "timing.json").read_text())


def sample(run, check, seconds):
    deadline = perf_counter() + 4 * seconds
    times = []
    while sum(times) < seconds and perf_counter() < deadline:
        size = int(TIMING["batchSeconds"] / times[-1]) if times else 1
        size = max(1, min(TIMING["largestBatch"], size))
        start = perf_counter()
        results = [run() for _ in range(size)]
        times += [(perf_counter() - start) / size] * size
        for result in results:
            assert check(result) is not False
        del results, result
    return statistics.fmean(times)


def time(run, check):
    sample(run, check, TIMING["warmUpSeconds"])
    deadline = perf_counter() + TIMING["budgetSeconds"]
    samples = []
    while len(samples) < TIMING["fewestSamples"] or (len(samples) < TIMING["samples"] and perf_counter() < deadline):
        samples.append(sample(run, check, TIMING["sampleSeconds"]))
    return samples


def main(outcome_file, file, name, args):
    sys.path[:1] = [str(Path(file).parent), str(HERE.parent.parent / "python")]
    try:
        outcome = {"samples": time(*runpy.run_path(file)[name](*json.loads(args)))}
    except Exception as error:
        traceback.print_exc()
        outcome = {"failure": "wrong result" if isinstance(error, AssertionError) else "failed"}
    Path(outcome_file).write_text(json.dumps(outcome))


if __name__ == "__main__":
    main(*sys.argv[1:])
