import { kw, python } from 'pmc-bridge';

const np = python.import('numpy');
const pd = python.import('pandas');
const sm = python.import('statsmodels.api');
const smf = python.import('statsmodels.formula.api');

const WATER = [1, 2, 3, 4, 5, 6, 7, 8];
const CROP = [2.1, 4.4, 5.8, 8.9, 9.7, 12.6, 13.5, 16.8];

function plots() {
  return pd.DataFrame({ water: WATER, crop: CROP, soil: [...'abababab'], ripe: [0, 0, 1, 0, 1, 0, 1, 1] });
}

export function leastSquares() {
  const fit = sm.OLS(CROP, sm.add_constant(WATER)).fit();
  return [fit.params, fit.rsquared, fit.conf_int()[1]];
}

export function fitAFormula() {
  const fit = smf.ols('crop ~ water + C(soil)', kw({ data: plots() })).fit();
  return [fit.params['water'], fit.pvalues['C(soil)[T.b]'], fit.predict({ water: [9], soil: ['a'] }).tolist()];
}

export function formulaWithAFunction() {
  // A formula looks for names among its caller's Python variables, so `np` has to be handed to it.
  return smf
    .ols('crop ~ np.log(water)', kw({ data: plots(), eval_env: { np } }))
    .fit()
    .params.to_dict();
}

export function analyseVariance() {
  const table = sm.stats.anova_lm(smf.ols('crop ~ water + soil', kw({ data: plots() })).fit(), kw({ typ: 2 }));
  return [table.loc['soil']['F'], table['PR(>F)']['water']];
}

export function logisticRegression() {
  const fit = smf.logit('ripe ~ water', kw({ data: plots() })).fit(kw({ disp: false }));
  return [np.exp(fit.params).to_dict(), fit.pred_table()];
}

export function poissonCounts() {
  const fit = sm.GLM([1, 1, 2, 4, 3, 7, 9, 14], sm.add_constant(WATER), kw({ family: sm.families.Poisson() })).fit();
  return [fit.params, fit.deviance, fit.summary().tables[1].as_csv()];
}

export function forecastASeries() {
  return [
    sm.tsa
      .AutoReg(CROP, kw({ lags: 1 }))
      .fit()
      .forecast(2),
    sm.tsa.acf(CROP, kw({ nlags: 2 })),
  ];
}
