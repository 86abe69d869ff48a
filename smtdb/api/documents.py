"""Translating PO and XLIFF files."""

from smtdb.api.base import ModelBase


class Documents(ModelBase):
    pass
