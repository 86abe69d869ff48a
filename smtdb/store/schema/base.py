"""Where the schema's parts register themselves."""

from sqlalchemy import MetaData

metadata = MetaData()
views: dict[str, str] = {}  # name: SELECT
