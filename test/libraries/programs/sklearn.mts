import { float, kw, type NDArray, type PyHandle, py, python, tuple } from 'pmc-bridge';

const builtins = python.import('builtins');
const np = python.import('numpy');
const { BaseEstimator, RegressorMixin, clone } = python.import('sklearn.base');
const { KMeans } = python.import('sklearn.cluster');
const { load_iris } = python.import('sklearn.datasets');
const { RandomForestClassifier } = python.import('sklearn.ensemble');
const { NotFittedError } = python.import('sklearn.exceptions');
const { CountVectorizer } = python.import('sklearn.feature_extraction.text');
const { LogisticRegression, Ridge } = python.import('sklearn.linear_model');
const { confusion_matrix } = python.import('sklearn.metrics');
const { GridSearchCV, KFold, cross_val_score, train_test_split } = python.import('sklearn.model_selection');
const { Pipeline, make_pipeline } = python.import('sklearn.pipeline');
const { FunctionTransformer, StandardScaler } = python.import('sklearn.preprocessing');
const { check_is_fitted } = python.import('sklearn.utils.validation');

const [X, y] = load_iris(kw({ return_X_y: true }));

export function trainAndTest() {
  const [XTrain, XTest, yTrain, yTest] = train_test_split(X, y, kw({ test_size: 0.2, random_state: 1 }));
  const model = new LogisticRegression(kw({ max_iter: 500 })).fit(XTrain, yTrain);
  return [model.score(XTest, yTest), confusion_matrix(yTest, model.predict(XTest))];
}

export function classProbabilities() {
  const iris = load_iris();
  const model = new LogisticRegression(kw({ max_iter: 500 })).fit(iris.data, iris['target']);
  const probabilities = model.predict_proba([[6.1, 2.8, 4.7, 1.2]])[0];
  return [probabilities, iris.target_names[np.argmax(probabilities)]];
}

export function copyParameters() {
  const model = new RandomForestClassifier(kw({ n_estimators: 3, max_features: float(1), random_state: 0 }));
  const twin = new RandomForestClassifier(kw(python.ref(model).get_params())).fit(X, y);
  return [twin.feature_importances_, twin.estimators_[0].max_features_];
}

export function stepsOfAPipeline() {
  const root = new FunctionTransformer((rows: NDArray) => np.sqrt(rows));
  const model = make_pipeline(root, new StandardScaler(), new Ridge()).fit(X, y);
  return [
    model['standardscaler'].mean_,
    model.named_steps['ridge'].coef_,
    model[-1].alpha,
    python.len(py`${model}[:2]`),
  ];
}

export function clusterPoints() {
  const model = new KMeans(kw({ n_clusters: 3, n_init: 2, random_state: 0 })).fit(X);
  return [np.bincount(model.labels_), [...model.cluster_centers_]];
}

export function countWords() {
  const vectorizer = new CountVectorizer(kw({ analyzer: (text: string) => text.split('-') }));
  const counts = vectorizer.fit_transform(['red-fox', 'red-red-kite']);
  return [vectorizer.get_feature_names_out(), counts.toarray(), vectorizer.vocabulary_['red']];
}

export function scoreWithAFunction() {
  const worstError = (model: PyHandle, rows: NDArray, truth: BigInt64Array) =>
    np.max(np.abs(py`${model.predict(rows)} - ${truth}`));
  return cross_val_score(new Ridge(), X, y, kw({ cv: 3, scoring: worstError }));
}

export function subclassInAPipeline() {
  class Centre extends BaseEstimator {
    fit(rows: NDArray) {
      this.mean_ = np.mean(rows, 0);
      return this;
    }

    transform(rows: NDArray) {
      return py`${rows} - ${this.mean_}`;
    }
  }

  const centre = new Centre();
  const model = new Pipeline([tuple('centre', centre), tuple('ridge', new Ridge())]).fit(X, y);
  return [model['centre'] === centre, centre.mean_, model.score(X, y), cross_val_score(model, X, y, kw({ cv: 2 }))];
}

export function subclassUnderClone() {
  // Keyword arguments reach a function as one last object.
  class Clip extends BaseEstimator {
    constructor({ limit = 1 } = {}) {
      super();
      this.limit = limit;
    }

    fit(rows: NDArray) {
      this.count_ = np.sum(py`${rows} > ${this.limit}`);
      return this;
    }
  }

  const fitted = new Clip({ limit: 5 }).fit(X);
  const copy = clone(fitted);
  let state = 'fitted';
  try {
    check_is_fitted(copy);
  } catch (error) {
    if (!(error instanceof NotFittedError)) throw error;
    state = 'fresh';
  }
  return [builtins.repr(copy), copy.get_params(), copy instanceof Clip, copy === fitted, fitted.count_, state];
}

export function subclassInAGridSearch() {
  class FirstColumns extends BaseEstimator {
    count: number;

    constructor({ count = 1 } = {}) {
      super();
      this.count = count;
    }

    fit() {
      return this;
    }

    transform(rows: NDArray) {
      return rows.slice(null, [0, this.count]);
    }
  }

  const model = new Pipeline([tuple('first', new FirstColumns()), tuple('ridge', new Ridge())]);
  const folds = new KFold(3, kw({ shuffle: true, random_state: 0 }));
  const search = new GridSearchCV(model, { first__count: [1, 2, 4] }, kw({ cv: folds, error_score: 'raise' })).fit(
    X,
    y,
  );
  return [search.best_params_, search.cv_results_['mean_test_score'], search.best_estimator_['first'].count];
}

export function subclassWithAMixin() {
  // A JavaScript class has one base, so Python joins the two.
  class ShrunkMean extends builtins.type('Regressor', tuple(RegressorMixin, BaseEstimator), {}) {
    constructor(public factor = 0.5) {
      super();
    }

    fit(_rows: NDArray, target: BigInt64Array) {
      this.level_ = np.mean(target) * this.factor;
      return this;
    }

    predict(rows: NDArray) {
      return new Float64Array(rows.shape[0]).fill(this.level_);
    }
  }

  const folds = new KFold(3, kw({ shuffle: true, random_state: 0 }));
  const search = new GridSearchCV(
    new ShrunkMean(),
    { factor: [0.25, 0.9] },
    kw({ cv: folds, error_score: 'raise' }),
  ).fit(X, y);
  return [search.best_params_, search.best_score_, new ShrunkMean(0.75).fit(X, y).score(X, y)];
}

export function subclassThatCallsSuper() {
  // TypeScript gives a subclass of an untyped class a constructor with no parameters, hence the annotation.
  const RoundedRidge: PyHandle = class extends Ridge {
    predict(rows: NDArray) {
      return np.round(super.predict(rows));
    }
  };

  const model = clone(new RoundedRidge(kw({ alpha: 0.5 }))).fit(X, y);
  return [model.alpha, model.score(X, y), model.predict([[6.1, 2.8, 4.7, 1.2]])];
}
