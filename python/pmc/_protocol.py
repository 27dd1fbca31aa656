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


# Which view a value has.
class Layout:
    NONE = 0
    LIST = 1
    TUPLE = 2
    SET = 3
    DICT = 4
    # The first of those that registered types have
    RECORD = 5


# ts/containers/operations.ts gives their arguments.
if TYPE_CHECKING:
    from typing import Literal

    ContainerOperation = Literal[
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
        "entryContainers",
        "splice",
        "reorder",
        "add",
        "remove",
        "clear",
    ]


# How the instances of one Python class are read. Some come with a detail.
class Reading:
    OPAQUE = 0
    # A function that returns another object, which is sent as a reference whatever its class
    REFERRED = 1
    PROXY = 2
    CONTAINER = 3
    # A function that returns the container whose value the object stands for
    CONTAINER_VALUE = 4
    COMPLEX = 5
    BYTES = 6
    SET = 7
    FROZEN_SET = 8
    DICT = 9
    # The field names, and the names of its further members
    NAMED_TUPLE = 10
    # A fixed-width scalar with the buffer protocol
    NUMBER = 11
    NUMPY_ARRAY = 12
    BUFFER = 13
    # A function that returns a plainer object
    ADAPTED = 14
    # A plan of python/pmc/_convert/plans.py
    NAMED = 15


# What a Python object that JavaScript holds can do.
class Trait:
    CALLABLE = 1
    # Or a method or a class: no registration can turn it into a value
    FUNCTION = 2
    CLASS = 4
    # It becomes a promise
    COROUTINE = 8
    AWAITABLE = 16
    # It may be awaited any number of times
    FUTURE = 32
    ITERABLE = 64
    ITERATOR = 128
    GENERATOR = 256
    ASYNC_ITERABLE = 512
    ASYNC_ITERATOR = 1024
    ASYNC_GENERATOR = 2048
    SIZED = 4096
    SUBSCRIPTABLE = 8192
    # Its class was written in JavaScript
    DERIVED = 16384


# What a JavaScript object that Python holds can do.
class HeldTrait:
    CALLABLE = 1
    ASYNC_FUNCTION = 2
    # A function that was read from an object, and is called on that object
    BOUND = 4
    # Python has set attributes such as `__name__` on an earlier proxy of it
    MARKED = 8
    THENABLE = 16
    PROMISE = 32
    ERROR = 64
    ITERABLE = 128
    ITERATOR = 256
    GENERATOR = 512
    ASYNC_ITERABLE = 1024
    ASYNC_ITERATOR = 2048
    ASYNC_GENERATOR = 4096
    SIZED = 8192
    ARRAY = 16384
    MAP = 32768
    SET = 65536
    # A plain object
    RECORD = 131072
    # One of the last four and no subclass, so it stands for a list, dict or set
    PLAIN = 262144
    DISPOSABLE = 524288
    ASYNC_DISPOSABLE = 1048576


# What Python asks of a JavaScript object. ts/bridge/operations.ts carries them out.
class Operation:
    CALL = 0
    CONSTRUCT = 1
    IS_INSTANCE = 2
    PARAMETERS = 3
    UNBIND = 4
    GET = 5
    SET = 6
    DELETE = 7
    NAMES = 8
    TEXT = 9
    INSPECT = 10
    COPY = 11
    GET_MARK = 12
    SET_MARK = 13
    LENGTH = 14
    GET_ITEM = 15
    SET_ITEM = 16
    DELETE_ITEM = 17
    CONTAINS = 18
    KEYS = 19
    SPLICE = 20
    ADD = 21
    CLEAR = 22
    LEND = 23
    ITERATE = 24
    NEXT = 25
    THROW = 26
    RETURN = 27
    SUBSCRIBE = 28
    WAIT = 29
    CANCEL = 30
    DISPOSE = 31
    REQUIRE = 32
    GLOBAL = 33
