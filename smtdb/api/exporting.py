"""Writing a model's parts as other tools' files."""

from smtdb.api.base import ModelBase


class Exporting(ModelBase):
    pass
