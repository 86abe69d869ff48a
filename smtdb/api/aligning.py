"""Word alignment of stored and of new pairs."""

from smtdb.api.base import ModelBase


class Aligning(ModelBase):
    pass
