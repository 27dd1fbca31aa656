"""Generated from scripts/protocol/lists.mjs: edit that, and run `npm run lint -- --fix`."""

TYPE_CHECKING = False


# Element types, by numpy's names.
DTYPES: tuple[str, ...] = (
    "bool",
    "int8",
    "int16",
    "int32",
    "int64",
    "uint8",
    "uint16",
    "uint32",
    "uint64",
    "float16",
    "float32",
    "float64",
    "complex64",
    "complex128",
)


FORMATS: tuple[str, ...] = (
    "BINARY",
    "TEXT",
    "XML",
)


# How deep a value may nest.
MAX_DEPTH = 1024


class ContainerFlag:
    CONST = 1
    # It stands for the value inside
    VIEW = 2


# ts/containers/operations.ts gives their arguments.
if TYPE_CHECKING:
    from typing import Literal

    ContainerOperation = Literal[
        "get",
        "length",
        "put",
        "type",
        "value",
        "make",
        "vector",
        "holder",
        "intern",
        "cast",
        "text",
        "eq",
        "same",
        "hash",
        "isInterned",
        "useCount",
        "hasViews",
        "assign",
        "has",
        "entries",
        "entryContainers",
        "splice",
        "reorder",
        "add",
        "remove",
        "clear",
        "version",
    ]


# How the instances of one Python class are read. Some come with a detail.
class Reading:
    OPAQUE = 0
    # Or a class
    FUNCTION = 1
    COROUTINE = 2
    PROXY = 3
    CONTAINER = 4
    # A function that returns the container whose value the object stands for
    CONTAINER_VALUE = 5
    COMPLEX = 6
    BYTES = 7
    SET = 8
    FROZEN_SET = 9
    DICT = 10
    # The field names
    NAMED_TUPLE = 11
    # A fixed-width scalar with the buffer protocol
    NUMBER = 12
    NUMPY_ARRAY = 13
    BUFFER = 14
    # A function that returns a plainer object
    ADAPTED = 15
    # A plan of python/pmc/_convert/plans.py
    NAMED = 16


# What Python asks of a JavaScript object.
class Operation:
    CALL = 0
    GET = 1
    SET = 2
    DELETE = 3
    NAMES = 4
    TEXT = 5
    INSPECT = 6
    ITERATE = 7
    NEXT = 8
    SUBSCRIBE = 9
    WAIT = 10
