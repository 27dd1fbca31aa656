"""Numbers, durations and dates as XML Schema spells them, digit for digit as in JavaScript."""

from __future__ import annotations

import base64
import datetime
import math
import re
import struct
import uuid
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from typing import Any

from pmc._types.mismatch import mismatch

_MAX_DIGITS = 4300
_INTEGER = re.compile(r"[+-]?[0-9]+")
_FLOAT = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[+-]?inf(inity)?|nan", re.IGNORECASE | re.ASCII)
_DURATION = re.compile(
    r"(-?)P(?!$)(?:0+Y)?(?:0+M)?(?:(\d{1,20})D)?"
    r"(?:T(?!$)(?:(\d{1,20})H)?(?:(\d{1,20})M)?(?:(\d{1,20})(?:\.(\d{1,6})0*)?S)?)?",
    re.ASCII,
)
_DATE = r"\d{4}-\d\d-\d\d"
_TIME = r"(?!24)\d\d:\d\d(:\d\d([.,]\d{1,6}0*)?)?(Z|[+-]\d\d(:?\d\d(:\d\d)?)?)?"
_ZONED_DATE = re.compile(rf"\A({_DATE})(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)\Z", re.ASCII | re.IGNORECASE)
_PAST_MICROSECONDS = re.compile(r"(?<=[.,]\d{6})0*[1-9]\d*", re.ASCII)
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def parse_bool(text: str) -> bool:
    if text.lower() not in _BOOLEANS:
        raise mismatch("true or false", text)
    return _BOOLEANS[text.lower()]


def parse_bytes(text: str) -> bytes:
    packed = re.sub(r"[ \t\n\r]+", "", text)
    if len(packed) % 4 or not re.fullmatch(r"[A-Za-z0-9+/]*={0,2}", packed):
        raise mismatch("bytes in base64", text)
    return base64.b64decode(packed)


def parse_integer(text: str, expected: str) -> int:
    if not _INTEGER.fullmatch(text):
        raise mismatch(expected, text)
    if len(text) > _MAX_DIGITS:
        raise mismatch(f"at most {_MAX_DIGITS} digits", text)
    return int(text)


def parse_floating(text: str, expected: str) -> float:
    if (_FLOAT.fullmatch(text) and math.isfinite(float(text))) or _NOT_FINITE.fullmatch(text):
        return float(text)
    raise mismatch(expected, text)


def _shortest_single(number: float) -> float:
    for digits in range(1, 10):
        short = float(Context(digits, ROUND_HALF_UP).create_decimal_from_float(number))
        if abs(short) < 3.4028235677973366e38 and struct.pack("f", short) == struct.pack("f", number):
            return short
    return number


def format_floating(number: float, single: bool) -> str:
    """The shortest text that reads back as the same double, or with `single`, as the same float32."""
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"
    text = repr(_shortest_single(number) if single else number)
    digits, _, exponent = text.partition("e")
    if not exponent:
        return text.removesuffix(".0")
    return f"{Decimal(text):f}" if -7 < int(exponent) < 21 else f"{digits}e{int(exponent):+}"


def _format_decimal(value: Decimal) -> str:
    """`xs:decimal` has no exponent."""
    if not value.is_finite() or abs(int(value.as_tuple().exponent)) > _MAX_DIGITS:
        raise mismatch("a decimal that digits can spell", str(value))
    return f"{value:f}"


def _parse_decimal(text: str) -> Decimal:
    if not (_FLOAT.fullmatch(text) or _NOT_FINITE.fullmatch(text)):
        raise mismatch("a decimal number", text)
    return Decimal(text)


def _format_duration(span: datetime.timedelta) -> str:
    size = abs(span)
    hours, minutes, seconds = size.seconds // 3600, size.seconds // 60 % 60, size.seconds % 60
    last = f"{seconds}.{size.microseconds:06}".rstrip("0").removesuffix(".")
    clock = "".join(
        f"{count}{unit}" for count, unit in ((hours, "H"), (minutes, "M"), (last, "S")) if str(count) != "0"
    )
    days = f"{size.days}D" if size.days else ""
    return f"{'-' if span.days < 0 else ''}P{days}{clock and 'T'}{clock}" if span else "PT0S"


def fitted(type_name: str, text: str) -> str:
    """XML Schema allows digits of a second past the sixth, and an offset after a date. The type holds neither."""
    if type_name in ("date", "datetime"):
        text = _ZONED_DATE.sub(r"\1" if type_name == "date" else r"\1T00:00\2", text)
    return _PAST_MICROSECONDS.sub("", text, 1) if type_name in ("datetime", "time", "timedelta") else text


def _parse_duration(text: str) -> datetime.timedelta:
    if not (found := _DURATION.fullmatch(text)):
        raise mismatch("a duration such as P1DT2H30M, without years or months", text)
    days, hours, minutes, seconds = (int(part or 0) for part in found.group(2, 3, 4, 5))
    size = datetime.timedelta(days, seconds, int((found[6] or "").ljust(6, "0")), minutes=minutes, hours=hours)
    return -size if found[1] else size


def _parse_fraction(text: str) -> Fraction:
    if not re.fullmatch(r"[+-]?[0-9]+(/[+-]?0*[1-9][0-9]*)?", text):
        raise mismatch("a fraction such as 2/3", text)
    return Fraction(*map(int, text.split("/")))


def _matching(pattern: str, expected: str, parse: Callable[[str], object]) -> Callable[[str], object]:
    """Python's own readers accept more than JavaScript's do."""

    def checked(text: str) -> object:
        if not re.fullmatch(pattern, text, re.ASCII | re.IGNORECASE):
            raise mismatch(expected, text)
        try:
            return parse(text.upper())
        except ValueError:
            raise mismatch(expected, text) from None

    return checked


def _format_date(day: datetime.date) -> str:
    if isinstance(day, datetime.datetime):
        raise mismatch("date", day)
    return day.isoformat()


UUID_PATTERN = "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
BUILT_IN: dict[str, tuple[Callable[[Any], str], Callable[[str], object]]] = {
    "datetime": (
        lambda moment: moment.isoformat(),
        _matching(
            f"{_DATE}([T ]{_TIME})?",
            "a date and time such as 2024-01-31T13:45:00+01:00",
            datetime.datetime.fromisoformat,
        ),
    ),
    "date": (_format_date, _matching(_DATE, "a date such as 2024-01-31", datetime.date.fromisoformat)),
    "time": (datetime.time.isoformat, _matching(_TIME, "a time such as 13:45:00", datetime.time.fromisoformat)),
    "timedelta": (_format_duration, _parse_duration),
    "Decimal": (_format_decimal, _parse_decimal),
    "Fraction": (str, _parse_fraction),
    "UUID": (str, _matching(UUID_PATTERN.replace("-[", "-?["), "a UUID", uuid.UUID)),
}
