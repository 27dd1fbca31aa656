"""run_programs.py FILE OUTPUT: runs each public function of FILE, and writes the lines that run-programs.mjs writes."""

import asyncio
import datetime
import decimal
import inspect
import json
import math
import runpy
import sys
import traceback

SAFE_INTEGER = 2**53 - 1


def comparable(value):
    """The value as JSON that keeps every difference but int from whole float, and one kind of array from another."""
    if type(value).__module__ == "numpy":
        return comparable(value.tolist())
    match value:
        case None | bool() | str():
            return value
        case int():
            return value if abs(value) <= SAFE_INTEGER else {"$integer": str(value)}
        case float():
            return value if math.isfinite(value) else {"$float": json.dumps(value)}
        case bytes():
            return {"$bytes": value.hex()}
        case decimal.Decimal():
            return {"$decimal": str(value)}
        case datetime.date() if type(value) is datetime.date:
            return {"$date": value.isoformat()}
        case list() | tuple():
            return [comparable(item) for item in value]
        case set() | frozenset():
            return {"$set": [comparable(item) for item in sorted(value, key=str)]}
        case dict():
            return {"$entries": [comparable(entry) for entry in value.items()]}
    raise TypeError(f"expected plain data as a result, found {type(value).__name__}")


def outcome(program):
    try:
        result = asyncio.run(program()) if inspect.iscoroutinefunction(program) else program()
        return {"result": comparable(result)}
    except Exception:
        return {"error": traceback.format_exc()}


def main(source, output):
    with open(output, "w", buffering=1) as lines:
        for name, value in runpy.run_path(source, run_name="programs").items():
            if inspect.isfunction(value) and value.__module__ == "programs" and not name.startswith("_"):
                print(json.dumps({"name": name, **outcome(value)}), file=lines)
    assert "pmc" not in sys.modules, "the twins must run without the bridge"


main(*sys.argv[1:])
