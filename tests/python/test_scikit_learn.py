"""scikit-learn's own checks, and its tools."""
import warnings

import numpy as np
import pytest
from conftest import quick
from sklearn.base import clone, is_clusterer
from sklearn.cluster import AgglomerativeClustering
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.utils import estimator_checks

import hausmeans
from hausmeans import HausMeans


class OnTables(HausMeans):
    """The checks skip an estimator that takes no 2-D table, and make no other data. So this one
    takes a row for a curve through (column, value), and is otherwise the same."""

    def _source(self, X):
        if not hasattr(X, "toarray") and np.asarray(X).ndim == 2:
            X = np.asarray(X)
            X = np.stack(np.broadcast_arrays(np.arange(X.shape[1]) * 100, X), axis=2)
        return super()._source(X)

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = True
        return tags


NO_FEATURES = "curves may have any number of vertices, so there is no n_features_in_ to hold to"
ASSUME_A_TABLE = {
    "check_n_features_in": NO_FEATURES,
    "check_n_features_in_after_fitting": NO_FEATURES,
    "check_estimators_partial_fit_n_features": NO_FEATURES,
    "check_transformer_general": NO_FEATURES + "; it fails at that step, its last",
    "check_estimators_empty_data_messages": "it wants a message that counts features",
}


def checks():
    estimator = OnTables(3, n_segments=1, certify=False, n_jobs=1)
    with warnings.catch_warnings(action="ignore"):  # it does not inherit from BaseEstimator
        found = [check for _, check in estimator_checks.estimator_checks_generator(estimator)]
    # These are given only to subclasses of ClusterMixin.
    found += [lambda estimator, check=check: check("HausMeans", estimator)
              for check in estimator_checks._yield_clustering_checks(estimator)]
    names = [getattr(check, "func", None) or check.__defaults__[0] for check in found]
    return [pytest.param(estimator, check, name, id=name) for check, name in
            zip(found, (getattr(name, "func", name).__name__ for name in names))]


@pytest.mark.filterwarnings("ignore::hausmeans.HausMeansWarning")
@pytest.mark.parametrize("estimator, check, name", checks())
def test_the_estimator_checks(estimator, check, name):
    if name == "check_sample_weight_equivalence_on_dense_data":
        pytest.skip("as for KMeans, a random search may end elsewhere when rows are repeated")
    if name in ASSUME_A_TABLE:
        with pytest.raises((AssertionError, ValueError)):
            check(clone(estimator))
    else:
        check(clone(estimator))


@pytest.mark.filterwarnings("ignore:Estimator .* does not inherit")
def test_the_checks_of_the_estimator_as_it_is():
    with pytest.warns(UserWarning, match="Can't test estimator"):
        estimator_checks.check_estimator(HausMeans())
    for check in (estimator_checks.check_parameters_default_constructible,
                  estimator_checks.check_no_attributes_set_in_init,
                  estimator_checks.check_get_params_invariance, estimator_checks.check_set_params):
        check("HausMeans", HausMeans())
    assert is_clusterer(HausMeans())
    assert repr(clone(HausMeans(4, trips=True))) == "HausMeans(n_clusters=4, trips=True)"


def test_a_pipeline(tracks, model):
    doubled = make_pipeline(FunctionTransformer(lambda curves: [2 * each for each in curves]),
                            quick())
    assert np.array_equal(doubled.fit_predict(tracks), model.labels_)
    assert "HausMeans" in doubled._repr_html_()
    classifier = make_pipeline(quick(), StandardScaler(), LogisticRegression())
    assert classifier.fit(tracks, model.labels_).score(tracks, model.labels_) == 1
    assert np.array_equal(quick().fit_transform(tracks), model.transform(tracks))


@pytest.mark.parametrize("convert", [list, lambda tracks: tracks, hausmeans.Curves.to_geodataframe])
def test_a_grid_search(convert, tracks):
    search = GridSearchCV(quick(), {"n_clusters": [1, 3]}, cv=2, error_score="raise")
    assert search.fit(convert(tracks)).best_params_ == {"n_clusters": 3}
    assert len(search.predict(convert(tracks))) == 60


def test_a_precomputed_matrix(tracks, model):
    linkage = AgglomerativeClustering(3, metric="precomputed", linkage="average")
    labels = linkage.fit_predict(hausmeans.pairwise_distances(tracks))
    assert adjusted_rand_score(labels, model.labels_) == 1
