"""Format version 1."""

from alembic import op

from smtdb.store.schema import metadata, views

revision = "1"
down_revision = None


def upgrade() -> None:
    metadata.create_all(op.get_bind())
    for name, query in views.items():
        op.execute(f"CREATE VIEW {name} AS {query}")
