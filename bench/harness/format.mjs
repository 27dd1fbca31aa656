const TIME_UNITS = [
  [1, 's'],
  [1e-3, 'ms'],
  [1e-6, 'µs'],
  [1e-9, 'ns'],
];

const round = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

export const formatRatio = (ratio) => `${round(ratio)}×`;

/** A figure without a unit is a time in seconds. */
export function formatFigure(value, unit) {
  if (unit) return `${round(value)} ${unit}`;
  const [size, name] = TIME_UNITS.find(([size]) => value >= size) ?? TIME_UNITS.at(-1);
  return `${round(value / size)} ${name}`;
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
