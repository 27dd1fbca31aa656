import sympy as sp

x, y = sp.symbols("x y")


def expand_and_factor():
    return [str(sp.expand((x + 2 * y) ** 3)), str(sp.factor(x**2 - 9 * y**2))]


def differentiate_and_integrate():
    curve = x * sp.exp(-x)
    return [str(curve.diff(x)), str(sp.integrate(curve, (x, 0, sp.oo))), str(sp.limit(sp.tan(x) / x, x, 0))]


def solve_a_system():
    solution = sp.solve([sp.Eq(x + y, 10), sp.Eq(x - y, 4)], [x, y])
    return [int(solution.get(x)), int(solution[y])]


def substitute_values():
    area = sp.pi * x**2 * y
    return [str(area.subs({x: 3, y: sp.Rational(1, 2)})), float(area.subs([(x, 1), (y, 2)])), str(sp.sqrt(2).evalf(30))]


def make_a_numeric_function():
    square = sp.lambdify(x, x**2 + 1)
    return [square(3), sp.lambdify(x, x)(0.5), sp.lambdify([x, y], sp.Max(x, y), "numpy")([1, 5], [4, 2])]


def matrix_algebra():
    m = sp.Matrix([[2, 1], [0, x]])
    m[1, 0] = 3
    return [str(m.det()), str((m * m)[0, 1]), str(m.T.tolist()[0][1]), m.shape]


def solve_a_differential_equation():
    f = sp.Function("f")
    return str(sp.dsolve(f(x).diff(x) + 2 * f(x), f(x)).rhs)


def inspect_an_expression():
    term = sp.sympify("3*x + sin(y)")
    return [term.func is sp.Add, x in term.free_symbols, sp.simplify(x / x) is sp.S.One, sp.latex(term)]


def large_integers():
    return [int(sp.factorial(25)), sp.factorint(360), sp.isprime(2**61 - 1)]
