import { kw, py, python, tuple } from 'pmc-bridge';

const np = python.import('numpy');
const integrate = python.import('scipy.integrate');
const interpolate = python.import('scipy.interpolate');
const optimize = python.import('scipy.optimize');
const signal = python.import('scipy.signal');
const sparse = python.import('scipy.sparse');
const spatial = python.import('scipy.spatial');
const stats = python.import('scipy.stats');

const HOURS = [0, 1, 2, 3, 4];
const HEIGHTS = [1.1, 2.9, 5.2, 6.8, 9.1];

export function fitALine() {
  const fit = stats.linregress(HOURS, HEIGHTS);
  const [slope, intercept] = fit;
  return [slope, intercept, fit.rvalue, fit.intercept_stderr];
}

export function compareSamples() {
  const test = stats.ttest_ind(HEIGHTS, HOURS, kw({ equal_var: false }));
  return [test.statistic, test.pvalue, test.df, test.confidence_interval().low];
}

export function freezeADistribution() {
  const height = stats.norm(kw({ loc: 170, scale: 8 }));
  return [height.cdf(180), height.ppf([0.25, 0.75]), height.rvs(kw({ size: 2, random_state: 3 }))];
}

export function minimizeAFunction() {
  const distance = (p: Float64Array) => Math.abs(p[0] - 3) + Math.abs(p[1] + 1);
  const best = optimize.minimize(distance, [0, 0], kw({ method: 'Nelder-Mead' }));
  return [best.x, best['fun'], best.success, best.nit];
}

export function fitACurve() {
  const line = (x: Float64Array, a: number, b: number) => x.map((value) => a * value + b);
  const [parameters, covariance] = optimize.curve_fit(line, HOURS, HEIGHTS);
  return [parameters, covariance[0][0]];
}

export function findARootAndAnArea() {
  return [
    optimize.brentq((x: number) => x * x - 7, 0, 5),
    integrate.quad((x: number, k: number) => k * x * x, 0, 3, kw({ args: tuple(2) })),
  ];
}

export function solveAnOde() {
  const swing = integrate.solve_ivp(
    (_t: number, y: Float64Array) => [y[1], -y[0]],
    [0, 2],
    [1, 0],
    kw({ t_eval: [1, 2] }),
  );
  return [swing.t, swing.y[0], swing.message];
}

export function interpolatePoints() {
  const spline = new interpolate.CubicSpline(HOURS, HEIGHTS);
  return [spline(1.5), spline.derivative()([0.5, 2.5])];
}

export function filterASignal() {
  const wave = np.sin(np.linspace(0, 20, 80));
  const smooth = signal.sosfiltfilt(signal.butter(2, 0.3, kw({ output: 'sos' })), wave);
  const [peaks, properties] = signal.find_peaks(smooth, kw({ height: 0.5 }));
  return [peaks, properties['peak_heights']];
}

export function sparseMatrices() {
  const links = sparse.lil_array(tuple(3, 3));
  python.setItem(links, tuple(0, 1), 2);
  python.setItem(links, tuple(2, 0), 0.5);
  const matrix = links.tocsr();
  return [py`${matrix} @ ${matrix}`.toarray(), matrix.nnz, py`${matrix}[0, 1]`];
}

export function nearestNeighbours() {
  return new spatial.KDTree([
    [0, 0],
    [3, 4],
    [1, 1],
  ]).query([2.5, 3], kw({ k: 2 }));
}
