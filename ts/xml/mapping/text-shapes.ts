// The types that are one piece of text.

import type { Entry } from '../../registry/table.js';
import { checkFor } from '../../types/conform.js';
import { printType, type Type, type TypeOfKind, typeOf } from '../../types/model.js';
import { type DType, isComplex, isIntegral } from '../../values/dtype.js';
import { failure, mismatch } from '../../values/errors.js';
import { Complex, DateTime, Decimal, Fraction, NDArray, PlainDate, PlainTime, UUID } from '../../values/index.js';
import { quote } from '../error.js';
import { isLocalName, trim, XSD_NAMESPACE } from '../names.js';
import { type ChoiceShape, fullName, type Repetition, sortedBy, type TextShape, variantForText } from './shape.js';
import {
  fitted,
  formatDecimal,
  formatDuration,
  formatFloating,
  parseDuration,
  parseFloating,
  parseInteger,
} from './spelling.js';

type Codec = Pick<TextShape, 'format' | 'parse' | 'alters'>;

const SCHEMA_TYPES: Readonly<Record<string, string>> = {
  string: 'string',
  bool: 'boolean',
  bytes: 'base64Binary',
  int: 'integer',
  int8: 'byte',
  int16: 'short',
  int32: 'int',
  int64: 'long',
  uint8: 'unsignedByte',
  uint16: 'unsignedShort',
  uint32: 'unsignedInt',
  uint64: 'unsignedLong',
  float32: 'float',
  float64: 'double',
  datetime: 'dateTime',
  date: 'date',
  time: 'time',
  timedelta: 'duration',
  Decimal: 'decimal',
};
const OWN_TYPES: Readonly<Record<string, TextShape['schema']>> = {
  float16: { base: 'float' },
  Fraction: { base: 'token', pattern: '[+\\-]?[0-9]+(/[0-9]+)?' },
  UUID: { base: 'token', pattern: '[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}' },
};
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);
const SPACES = /[ \t\n\r]+/g;

const tokensOf = (text: string) => text.split(SPACES).filter(Boolean);

function named(name: string, namespace: string, codec: Codec, schema = OWN_TYPES[name]): TextShape {
  const typeName = schema ? fullName(namespace, name) : fullName(XSD_NAMESPACE, SCHEMA_TYPES[name]);
  return { kind: 'text', typeName, schema, ...codec };
}

function parseBytes(text: string): Buffer {
  const packed = text.replace(SPACES, '');
  if (packed.length % 4 !== 0 || !/^[A-Za-z0-9+/]*={0,2}$/.test(packed)) throw mismatch('bytes in base64', text);
  return Buffer.from(packed, 'base64');
}

function parseBool(text: string): boolean {
  const value = BOOLEANS.get(text.toLowerCase());
  if (value === undefined) throw mismatch('true or false', text);
  return value;
}

function parseComplex(text: string, dtype: DType): Complex {
  const parts = tokensOf(text);
  if (parts.length !== 2) throw mismatch(`${dtype} as two numbers`, text);
  return new Complex(parseFloating(parts[0], dtype), parseFloating(parts[1], dtype));
}

/** A `stored` float has been rounded to its width. In a field it may still have all the digits of a double. */
export function scalarShape(type: Type, namespace: string, stored = false): TextShape {
  const check = checkFor(type);
  const name = printType(type);
  const shape = <T>(format: (value: T) => string, parse: (text: string) => unknown, schema?: TextShape['schema']) =>
    named(
      name,
      namespace,
      { format: (value) => format(check(value) as T), parse: (text) => check(parse(trim(text))) },
      schema,
    );
  if (name === 'string') return named(name, namespace, { format: check as Codec['format'], parse: (text) => text });
  if (name === 'bool') return shape(String, parseBool);
  if (name === 'bytes') return shape((bytes: Buffer) => bytes.toString('base64'), parseBytes);
  if (type.kind !== 'number' || isIntegral(type.dtype)) return shape(String, (text) => parseInteger(text, name));
  const spell = (number: number) => formatFloating(number, stored && name !== 'float64' && name !== 'complex128');
  if (!isComplex(type.dtype)) return shape(spell, (text) => parseFloating(text, name));
  const item = scalarShape(typeOf('float64'), namespace);
  return shape(
    ({ re, im }: Complex) => `${spell(re)} ${spell(im)}`,
    (text) => parseComplex(text, type.dtype),
    { item },
  );
}

/** The elements in a row, separated by spaces. A complex one is two numbers. */
export function vectorShape(dtype: DType, namespace: string): TextShape {
  const check = checkFor(typeOf(`${dtype}[]`));
  const element = scalarShape(typeOf(dtype), namespace, true);
  const codec: Codec = {
    format(value) {
      const vector = check(value) as NDArray | Iterable<unknown>;
      return Array.from(vector instanceof NDArray ? vector.toArray() : vector, element.format).join(' ');
    },
    parse(text) {
      const tokens = tokensOf(text);
      const pairs = () => tokens.flatMap((token, index) => (index % 2 ? [] : `${token} ${tokens[index + 1] ?? ''}`));
      return check((isComplex(dtype) ? pairs() : tokens).map(element.parse));
    },
  };
  return named(
    `${dtype}Array`,
    namespace,
    codec,
    element.schema && 'item' in element.schema ? element.schema : { item: element },
  );
}

export function enumShape(type: TypeOfKind<'enum'>, namespace: string): TextShape {
  const outgoing = checkFor(type, true);
  const codec: Codec = {
    format: (value) => (type.isText ? (outgoing(value) as string) : (outgoing(value) as { value: string }).value),
    parse(text) {
      const name = type.members.has(text) ? text : trim(text);
      if (!type.members.has(name)) throw mismatch(printType(type), name);
      return type.members.get(name);
    },
  };
  return named(isLocalName(type.name) ? type.name : 'enum', namespace, codec, {
    base: 'string',
    values: [...type.members.keys()],
  });
}

function parseFraction(text: string): Fraction {
  const [top, bottom = '1', ...rest] = text.split('/');
  const expected = 'a fraction such as 2/3';
  if (rest.length > 0) throw mismatch(expected, text);
  return new Fraction(parseInteger(top, expected), parseInteger(bottom, expected));
}

const BUILT_IN = new Map<string, [format: (value: never) => string, parse: (text: string) => unknown]>([
  ['datetime', [(date: Date) => new DateTime(date).toIso(), DateTime.fromIso]],
  ['date', [String, PlainDate.parse]],
  ['time', [String, PlainTime.parse]],
  ['timedelta', [formatDuration, parseDuration]],
  ['Decimal', [formatDecimal, (text) => new Decimal(text)]],
  ['Fraction', [String, parseFraction]],
  ['UUID', [String, (text) => new UUID(text)]],
]);

export function builtInShape(entry: Entry, namespace: string): TextShape | undefined {
  const [format, parse] = BUILT_IN.get(entry.name) ?? [];
  if (!format || !parse) return undefined;
  const check = checkFor(typeOf(entry.class));
  return named(entry.name, namespace, {
    format: (value) => format(check(value) as never),
    parse: (text) => parse(fitted(entry.name, trim(text))),
    alters: (text) => fitted(entry.name, trim(text)) !== trim(text),
  });
}

export function customShape(
  entry: Entry,
  namespace: string,
  toText: Codec['format'],
  fromText: Codec['parse'],
): TextShape {
  const check = checkFor(typeOf(entry.class));
  const codec: Codec = {
    format(value) {
      const text = toText(check(value));
      if (typeof text !== 'string') throw mismatch(`a string from the toText of ${entry.name}`, text);
      return text;
    },
    parse(text) {
      try {
        return check(fromText(text));
      } catch (cause) {
        // Spaces may be part of the form, so they are dropped only once it has refused them.
        if (trim(text) !== text) return codec.parse(trim(text));
        throw failure(`expected ${entry.name}, found ${quote(text)} (${(cause as Error)?.message})`, Error, cause);
      }
    },
  };
  return named(entry.name, namespace, codec, { base: 'string' });
}

/** A list or set where only text can go. */
export function spacedShape(item: TextShape, { spread, gather, sorted }: Repetition, namespace: string): TextShape {
  const codec: Codec = {
    format(value) {
      const values = spread(value);
      const tokens = values.map((one) => item.format(one));
      const spaced = tokens.find((token) => tokensOf(token)[0] !== token);
      if (spaced !== undefined) throw mismatch('an item that spaces can separate from the next', spaced);
      return (sorted ? sortedBy(tokens, values, String) : tokens).join(' ');
    },
    parse: (text) => gather(tokensOf(text).map((token) => item.parse(token))),
  };
  return { ...named(`${item.typeName.localName}List`, namespace, codec, { item }), anonymous: true };
}

/** A union where only text can go, and so no `xsi:type`. */
export function eitherShape(choice: ChoiceShape): TextShape {
  return named('string', '', {
    format(value) {
      const variant = choice.pick(value) as TextShape;
      const text = variant.format(value);
      if (variantForText(choice, text) === variant) return text;
      throw failure(
        `expected text that tells ${choice.label} apart, found ${quote(text)}, which would be read as another`,
      );
    },
    parse(text) {
      const variant = variantForText(choice, text);
      if (!variant) throw mismatch(choice.label, text);
      return variant.parse(text);
    },
  });
}
