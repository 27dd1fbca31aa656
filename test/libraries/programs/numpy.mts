import { float, kw, py, python, tuple } from 'pmc-bridge';

const builtins = python.import('builtins');
const np = python.import('numpy');

export function reshapeAndSum() {
  const grid = py`${np}.arange(6).reshape(2, 3)`;
  return [np.sum(grid, kw({ axis: 0 })), grid.transpose(), grid.shape];
}

export function reshapeThroughAReference() {
  const grid = python.ref(np).arange(12).reshape(3, 4);
  return python.toJS(grid.T.cumsum(kw({ axis: 1 })));
}

export function broadcast() {
  const prices = np.array([
    [1.5, 2.5],
    [4, 8],
  ]);
  return py`(${prices} - ${np.mean(prices, kw({ axis: 0 }))}) * 2 + 1`;
}

export function maskAndSlice() {
  const readings = np.array([3.5, -1.25, 8, -4, 0.5]);
  return [py`${readings}[${readings} > 0]`, py`${readings}[::-2]`, np.where(py`${readings} < 0`, 0, readings)];
}

export function rowsOfAMatrix() {
  const table = np.outer([1.5, 2.5, 3.5], [1, 2]);
  return [table[0], table[2][1], Array.from(table, (row) => np.max(row)), [...table].length];
}

export function writeInPlace() {
  const levels = np.zeros(5);
  levels[1] = 2.5;
  np.add(levels, 1, kw({ out: levels }));
  python.setItem(levels, py`${levels} > 2`, -1);
  return levels;
}

export function solveEquations() {
  const a = np.array(
    float([
      [4, 1],
      [2, 3],
    ]),
  );
  const x = np.linalg.solve(a, [9, 13]);
  return [x, py`${a} @ ${x}`, np.linalg.eigh(py`${a} @ ${a}.T`).eigenvalues];
}

export function randomNumbers() {
  const rng = np.random.default_rng(11);
  const [counts, edges] = np.histogram(rng.normal(kw({ size: 200 })), kw({ bins: 4 }));
  return [counts, edges, rng.integers(0, 10, kw({ size: [2, 2] }))];
}

export function vectorizeAFunction() {
  return np.vectorize(float((x: number) => x / 2))([2, 3]);
}

export function applyAlongAnAxis() {
  return np.apply_along_axis(
    float((row: Float64Array) => row[1] - row[0]),
    1,
    [
      [1.5, 4],
      [2, 2.25],
    ],
  );
}

export function structuredRecords() {
  const dtype = [tuple('name', 'U8'), tuple('mass', 'f8')];
  const parts = np.array([tuple('bolt', 0.5), tuple('nut', 0.25)], kw({ dtype }));
  return [parts['mass'], parts['name'], parts[1]['name']];
}

export function calendarDays() {
  const days = np.arange('2024-02-27', '2024-03-02', kw({ dtype: 'datetime64[D]' }));
  return [np.datetime_as_string(py`${days} + 1`), np.is_busday(days), python.len(days)];
}

export function maskedMean() {
  const depths = np.ma.masked_less([2.5, -99, 4.5], 0);
  return [depths.mean(), depths.filled(0), depths.count()];
}

export function raiseOnDivision() {
  try {
    return python.with(np.errstate(kw({ divide: 'raise' })), () => np.divide([1.5], 0));
  } catch (error) {
    if (error instanceof builtins.FloatingPointError) return (error as Error).message;
    throw error;
  }
}
