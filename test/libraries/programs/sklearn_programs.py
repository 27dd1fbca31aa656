import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.cluster import KMeans
from sklearn.datasets import load_iris
from sklearn.ensemble import RandomForestClassifier
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import confusion_matrix
from sklearn.model_selection import GridSearchCV, KFold, cross_val_score, train_test_split
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.utils.validation import check_is_fitted

X, y = load_iris(return_X_y=True)


def train_and_test():
    X_train, X_test, y_train, y_test = train_test_split(X, y, test_size=0.2, random_state=1)
    model = LogisticRegression(max_iter=500).fit(X_train, y_train)
    return [model.score(X_test, y_test), confusion_matrix(y_test, model.predict(X_test))]


def class_probabilities():
    iris = load_iris()
    model = LogisticRegression(max_iter=500).fit(iris.data, iris["target"])
    probabilities = model.predict_proba([[6.1, 2.8, 4.7, 1.2]])[0]
    return [probabilities, iris.target_names[np.argmax(probabilities)]]


def copy_parameters():
    model = RandomForestClassifier(n_estimators=3, max_features=1.0, random_state=0)
    twin = RandomForestClassifier(**model.get_params()).fit(X, y)
    return [twin.feature_importances_, twin.estimators_[0].max_features_]


def steps_of_a_pipeline():
    model = make_pipeline(FunctionTransformer(lambda rows: np.sqrt(rows)), StandardScaler(), Ridge()).fit(X, y)
    return [model["standardscaler"].mean_, model.named_steps["ridge"].coef_, model[-1].alpha, len(model[:2])]


def cluster_points():
    model = KMeans(n_clusters=3, n_init=2, random_state=0).fit(X)
    return [np.bincount(model.labels_), list(model.cluster_centers_)]


def count_words():
    vectorizer = CountVectorizer(analyzer=lambda text: text.split("-"))
    counts = vectorizer.fit_transform(["red-fox", "red-red-kite"])
    return [vectorizer.get_feature_names_out(), counts.toarray(), vectorizer.vocabulary_["red"]]


def score_with_a_function():
    def worst_error(model, rows, truth):
        return np.max(np.abs(model.predict(rows) - truth))

    return cross_val_score(Ridge(), X, y, cv=3, scoring=worst_error)


def subclass_in_a_pipeline():
    class Centre(BaseEstimator):
        def fit(self, rows, target=None):
            self.mean_ = np.mean(rows, 0)
            return self

        def transform(self, rows):
            return rows - self.mean_

    centre = Centre()
    model = Pipeline([("centre", centre), ("ridge", Ridge())]).fit(X, y)
    return [model["centre"] is centre, centre.mean_, model.score(X, y), cross_val_score(model, X, y, cv=2)]


def subclass_under_clone():
    class Clip(BaseEstimator):
        def __init__(self, limit=1):
            self.limit = limit

        def fit(self, rows):
            self.count_ = np.sum(rows > self.limit)
            return self

    fitted = Clip(limit=5).fit(X)
    copy = clone(fitted)
    try:
        check_is_fitted(copy)
        state = "fitted"
    except NotFittedError:
        state = "fresh"
    return [repr(copy), copy.get_params(), isinstance(copy, Clip), copy is fitted, fitted.count_, state]


def subclass_in_a_grid_search():
    class FirstColumns(BaseEstimator):
        def __init__(self, count=1):
            self.count = count

        def fit(self, rows, target=None):
            return self

        def transform(self, rows):
            return rows[:, : self.count]

    model = Pipeline([("first", FirstColumns()), ("ridge", Ridge())])
    folds = KFold(3, shuffle=True, random_state=0)
    search = GridSearchCV(model, {"first__count": [1, 2, 4]}, cv=folds, error_score="raise").fit(X, y)
    return [search.best_params_, search.cv_results_["mean_test_score"], search.best_estimator_["first"].count]


def subclass_with_a_mixin():
    class ShrunkMean(RegressorMixin, BaseEstimator):
        def __init__(self, factor=0.5):
            self.factor = factor

        def fit(self, rows, target):
            self.level_ = np.mean(target) * self.factor
            return self

        def predict(self, rows):
            return np.full(len(rows), self.level_)

    folds = KFold(3, shuffle=True, random_state=0)
    search = GridSearchCV(ShrunkMean(), {"factor": [0.25, 0.9]}, cv=folds, error_score="raise").fit(X, y)
    return [search.best_params_, search.best_score_, ShrunkMean(0.75).fit(X, y).score(X, y)]


def subclass_that_calls_super():
    class RoundedRidge(Ridge):
        def predict(self, rows):
            return np.round(super().predict(rows))

    model = clone(RoundedRidge(alpha=0.5)).fit(X, y)
    return [model.alpha, model.score(X, y), model.predict([[6.1, 2.8, 4.7, 1.2]])]
