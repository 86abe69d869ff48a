"""Fitting and restoring weights."""

from smtdb.api.base import ModelBase


class Tuning(ModelBase):
    pass
