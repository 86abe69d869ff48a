"""What a model holds, and whether it is whole."""

from smtdb.api.base import ModelBase


class Inspecting(ModelBase):
    pass
