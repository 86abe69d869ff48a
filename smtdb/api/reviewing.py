"""Editing entries, and recording judgements."""

from smtdb.api.base import ModelBase


class Reviewing(ModelBase):
    pass
