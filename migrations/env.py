"""Runs the migrations on the connection that `smtdb.store.versions` has opened."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], render_as_batch=True)
context.run_migrations()
