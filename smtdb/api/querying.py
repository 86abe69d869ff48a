"""Running SQL."""

from smtdb.api.base import ModelBase


class Querying(ModelBase):
    pass
