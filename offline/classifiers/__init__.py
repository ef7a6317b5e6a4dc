"""Linear classifiers as plain functions. ``estimators`` wraps them for scikit-learn."""
