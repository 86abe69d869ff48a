"""Translating, and seeing why."""

from smtdb.api.base import ModelBase


class Translating(ModelBase):
    pass
