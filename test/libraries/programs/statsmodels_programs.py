import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf

WATER = [1, 2, 3, 4, 5, 6, 7, 8]
CROP = [2.1, 4.4, 5.8, 8.9, 9.7, 12.6, 13.5, 16.8]


def _plots():
    return pd.DataFrame({"water": WATER, "crop": CROP, "soil": list("abababab"), "ripe": [0, 0, 1, 0, 1, 0, 1, 1]})


def least_squares():
    fit = sm.OLS(CROP, sm.add_constant(WATER)).fit()
    return [fit.params, fit.rsquared, fit.conf_int()[1]]


def fit_a_formula():
    fit = smf.ols("crop ~ water + C(soil)", data=_plots()).fit()
    return [fit.params["water"], fit.pvalues["C(soil)[T.b]"], fit.predict({"water": [9], "soil": ["a"]}).tolist()]


def formula_with_a_function():
    return smf.ols("crop ~ np.log(water)", data=_plots()).fit().params.to_dict()


def analyse_variance():
    table = sm.stats.anova_lm(smf.ols("crop ~ water + soil", data=_plots()).fit(), typ=2)
    return [table.loc["soil"]["F"], table["PR(>F)"]["water"]]


def logistic_regression():
    fit = smf.logit("ripe ~ water", data=_plots()).fit(disp=False)
    return [np.exp(fit.params).to_dict(), fit.pred_table()]


def poisson_counts():
    fit = sm.GLM([1, 1, 2, 4, 3, 7, 9, 14], sm.add_constant(WATER), family=sm.families.Poisson()).fit()
    return [fit.params, fit.deviance, fit.summary().tables[1].as_csv()]


def forecast_a_series():
    return [sm.tsa.AutoReg(CROP, lags=1).fit().forecast(2), sm.tsa.acf(CROP, nlags=2)]
