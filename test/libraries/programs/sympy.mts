import { py, python, tuple } from 'pmc-bridge';

const builtins = python.import('builtins');
const sp = python.import('sympy');

const [x, y] = sp.symbols('x y');

export function expandAndFactor() {
  return [String(sp.expand(py`(${x} + 2 * ${y}) ** 3`)), String(sp.factor(py`${x} ** 2 - 9 * ${y} ** 2`))];
}

export function differentiateAndIntegrate() {
  const curve = py`${x} * ${sp}.exp(-${x})`;
  return [curve.diff(x), sp.integrate(curve, tuple(x, 0, sp.oo)), sp.limit(py`${sp.tan(x)} / ${x}`, x, 0)].map(String);
}

export function solveASystem() {
  const solution = sp.solve([sp.Eq(py`${x} + ${y}`, 10), sp.Eq(py`${x} - ${y}`, 4)], [x, y]);
  return [Number(solution.get(x)), Number(solution.get(y))];
}

export function substituteValues() {
  const area = py`${sp.pi} * ${x} ** 2 * ${y}`;
  return [
    String(
      area.subs(
        new Map([
          [x, 3],
          [y, sp.Rational(1, 2)],
        ]),
      ),
    ),
    Number(
      area.subs([
        [x, 1],
        [y, 2],
      ]),
    ),
    String(sp.sqrt(2).evalf(30)),
  ];
}

export function makeANumericFunction() {
  const square = sp.lambdify(x, py`${x} ** 2 + 1`);
  return [square(3), sp.lambdify(x, x)(0.5), sp.lambdify([x, y], sp.Max(x, y), 'numpy')([1, 5], [4, 2])];
}

export function matrixAlgebra() {
  const m = sp.Matrix([
    [2, 1],
    [0, x],
  ]);
  python.setItem(m, tuple(1, 0), 3);
  return [String(m.det()), String(py`(${m} * ${m})[0, 1]`), String(m.T.tolist()[0][1]), m.shape];
}

export function solveADifferentialEquation() {
  const f = sp.Function('f');
  return String(sp.dsolve(py`${f(x).diff(x)} + 2 * ${f(x)}`, f(x)).rhs);
}

export function inspectAnExpression() {
  const term = sp.sympify('3*x + sin(y)');
  return [term.func === sp.Add, term.free_symbols.has(x), sp.simplify(py`${x} / ${x}`) === sp.S.One, sp.latex(term)];
}

export function largeIntegers() {
  return [builtins.int(sp.factorial(25)), sp.factorint(360), sp.isprime(2n ** 61n - 1n)];
}
