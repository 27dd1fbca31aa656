// What must compile against the library's types, and what must not. None of it is run.
import { kw, type NDArray, python } from 'pmc-bridge';
import type { Ridge } from './sklearn.mjs';

const linear = python.import('sklearn.linear_model');
const { make_pipeline } = python.import('sklearn.pipeline');
const { StandardScaler } = python.import('sklearn.preprocessing');
const [X, y] = [
  [[1], [2]],
  [1, 2],
];

class Clipped extends linear.Ridge {
  override predict(rows: NDArray) {
    this.calls = (this.calls ?? 0) + 1;
    return super.predict(rows);
  }
}

export async function right() {
  const model: Ridge = new linear.Ridge(0.5).fit(X, y, kw({ sample_weight: [1, 2] }));
  const later = await new (python.async(linear).Ridge)(kw({ alpha: 2 }));
  return [
    model.coef_,
    model.n_features_in_,
    model.alpha,
    later.fit(X, y),
    new Clipped(kw({ alpha: 1 })).fit(X, y).calls,
  ];
}

export function wrong() {
  // @ts-expect-error
  new linear.Ridge(kw({ alhpa: 1 }));
  // @ts-expect-error
  new Clipped(kw({ alhpa: 1 }));
  // @ts-expect-error
  new linear.Ridge().fit(X, y).predcit(X);
  // @ts-expect-error
  linear.LogisticRegression().fit(X, y).score(X, y, kw({ sample_wieght: y }));
  // @ts-expect-error
  new StandardScaler().fit(X).transfrom(X);
  // @ts-expect-error
  make_pipeline(new StandardScaler(), new linear.Ridge()).fit(X, y).predcit(X);
}
