"""Looking up and paging through the tables."""

from smtdb.api.base import ModelBase


class Browsing(ModelBase):
    pass
