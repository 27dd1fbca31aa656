// The tape: values laid out flat, so that JavaScript and C++ meet once per call and not once per value.
// native/node/message.h is the other half. Numbers are little-endian and unaligned; sizes and ids are uint32.

export enum Tag {
  None,
  False,
  True,
  Int32,
  /** float64 */
  SafeInteger,
  /** negative (uint8), size, magnitude */
  BigInteger,
  Real,
  /** count, float64s: that many items of the enclosing sequence */
  Reals,
  Complex,
  /** From JavaScript: dtype (uint8), bytes */
  Scalar,
  /** length, bytes */
  Ascii,
  /** length, code units; to JavaScript, these start at an even offset */
  Utf16,
  /** To JavaScript: slot (uint16), then a string to keep in that slot */
  Remember,
  /** To JavaScript: slot (uint16) */
  Again,
  Bytes,
  /** To JavaScript: attachment */
  LargeBytes,
  /**
   * attachment, dtype (uint8), untyped (uint8), [to JavaScript: held id; from it: read-only (uint8)], byte offset,
   * rank (uint8), float64 extents
   */
  Array,
  /** attachment, [to JavaScript: Origin (uint8), Sort (uint8)] */
  Foreign,
  /** To JavaScript: held id */
  HeldObject,
  /** the offset of an earlier value, whose tag has REFERRED_TO set */
  Reference,
  /** size, items; likewise the next three */
  List,
  Tuple,
  Set,
  FrozenSet,
  /**
   * From JavaScript: size, then each value after its Field, NewName or Key.
   * To JavaScript: size, shape, the values of the shape's keys, then keys and values in turn. Not all keys are strings.
   */
  Dict,
  /** To JavaScript: a Dict whose keys are all in its shape */
  Record,
  /** To JavaScript: a Dict whose keys are all strings */
  Object,
  /** To JavaScript: size, shape, items */
  NamedTuple,
  /**
   * From JavaScript: Field or NewName, version, size, then the arguments, named ones after a Field or NewName.
   * To JavaScript: size, shape, name, version, positional arguments, then the values of the shape's keys.
   */
  Named,
  /** From JavaScript: the id of a name, counted in order of NewName */
  Field,
  /** From JavaScript: a string */
  NewName,
  /** From JavaScript: any value */
  Key,
}

export const REFERRED_TO = 0x80;
export const MAX_DEPTH = 1024;

export enum Origin {
  Python,
  JavaScript,
  Container,
}

export enum Sort {
  Plain,
  Callable,
  Function,
  Coroutine,
}

/** The words of the header. After the values, a tape to JavaScript has a trailer: its shapes, then its names. */
export enum Word {
  Status = 0,
  Flags = 1,
  Operation = 2,
  Id = 3,
  Count = 4,
  End = 5,
  PathLength = 6,
  Trailer = PathLength,
  KeywordCount = 7,
  Ticket = KeywordCount,
}

export const HEADER_SIZE = 32;

export enum Status {
  Value,
  Missing,
  Raised,
  Refused,
  Callback,
  Thrown,
  Deferred,
}

export const NEEDS_FINISH = 1;
export const CAN_WAIT = 2;
/** The higher bits of a callback's flags name the ordered lane that waits for it. */
export const LANE_SHIFT = 8;
