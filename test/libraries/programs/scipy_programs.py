import numpy as np
from scipy import integrate, interpolate, optimize, signal, sparse, spatial, stats

HOURS = [0, 1, 2, 3, 4]
HEIGHTS = [1.1, 2.9, 5.2, 6.8, 9.1]


def fit_a_line():
    fit = stats.linregress(HOURS, HEIGHTS)
    slope, intercept, *_ = fit
    return [slope, intercept, fit.rvalue, fit.intercept_stderr]


def compare_samples():
    test = stats.ttest_ind(HEIGHTS, HOURS, equal_var=False)
    return [test.statistic, test.pvalue, test.df, test.confidence_interval().low]


def freeze_a_distribution():
    height = stats.norm(loc=170, scale=8)
    return [height.cdf(180), height.ppf([0.25, 0.75]), height.rvs(size=2, random_state=3)]


def minimize_a_function():
    best = optimize.minimize(lambda p: abs(p[0] - 3) + abs(p[1] + 1), [0, 0], method="Nelder-Mead")
    return [best.x, best["fun"], best.success, best.nit]


def fit_a_curve():
    parameters, covariance = optimize.curve_fit(lambda x, a, b: a * x + b, HOURS, HEIGHTS)
    return [parameters, covariance[0][0]]


def find_a_root_and_an_area():
    return [optimize.brentq(lambda x: x * x - 7, 0, 5), integrate.quad(lambda x, k: k * x * x, 0, 3, args=(2,))]


def solve_an_ode():
    swing = integrate.solve_ivp(lambda t, y: [y[1], -y[0]], (0, 2), [1, 0], t_eval=[1, 2])
    return [swing.t, swing.y[0], swing.message]


def interpolate_points():
    spline = interpolate.CubicSpline(HOURS, HEIGHTS)
    return [spline(1.5), spline.derivative()([0.5, 2.5])]


def filter_a_signal():
    wave = np.sin(np.linspace(0, 20, 80))
    smooth = signal.sosfiltfilt(signal.butter(2, 0.3, output="sos"), wave)
    peaks, properties = signal.find_peaks(smooth, height=0.5)
    return [peaks, properties["peak_heights"]]


def sparse_matrices():
    links = sparse.lil_array((3, 3))
    links[0, 1] = 2
    links[2, 0] = 0.5
    matrix = links.tocsr()
    return [(matrix @ matrix).toarray(), matrix.nnz, matrix[0, 1]]


def nearest_neighbours():
    return spatial.KDTree([[0, 0], [3, 4], [1, 1]]).query([2.5, 3], k=2)
