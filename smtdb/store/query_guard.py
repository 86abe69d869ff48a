"""What a read-only query may do. SQLite asks as it compiles, so no spelling gets round it."""

import sqlite3

_READING = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_RECURSIVE,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_TRANSACTION,
    sqlite3.SQLITE_SAVEPOINT,
}
# These only report, whatever their argument.
_REPORTS = {
    "collation_list",
    "compile_options",
    "database_list",
    "foreign_key_check",
    "foreign_key_list",
    "function_list",
    "index_info",
    "index_list",
    "index_xinfo",
    "integrity_check",
    "module_list",
    "pragma_list",
    "quick_check",
    "table_info",
    "table_list",
    "table_xinfo",
}
# These report without an argument, and change something with one.
_SETTINGS = {
    "application_id",
    "auto_vacuum",
    "busy_timeout",
    "cache_size",
    "data_version",
    "encoding",
    "foreign_keys",
    "freelist_count",
    "journal_mode",
    "locking_mode",
    "mmap_size",
    "page_count",
    "page_size",
    "query_only",
    "schema_version",
    "synchronous",
    "temp_store",
    "trusted_schema",
    "user_version",
}
_CHANGES = {
    sqlite3.SQLITE_INSERT: "INSERT",
    sqlite3.SQLITE_UPDATE: "UPDATE",
    sqlite3.SQLITE_DELETE: "DELETE",
    sqlite3.SQLITE_ATTACH: "ATTACH or VACUUM",
}
_SCHEMA_TABLES = {"sqlite_master", "sqlite_temp_master"}


class Guard:
    """An authorizer. It notes what a statement would change, and refuses it unless `write`."""

    def __init__(self, write: bool) -> None:
        self._write = write
        self.change: str | None = None

    def __call__(
        self, action: int, first: str | None, second: str | None, *_place: str | None
    ) -> int:
        change = _change(action, first or "", second)
        self.change = self.change or change
        return sqlite3.SQLITE_OK if change is None or self._write else sqlite3.SQLITE_DENY


def _change(action: int, subject: str, argument: str | None) -> str | None:
    if action in _READING:
        return None
    if action == sqlite3.SQLITE_PRAGMA:
        name = subject.lower()
        reads = name in _REPORTS or (name in _SETTINGS and argument is None)
        return None if reads else f"PRAGMA {name}"
    if subject in _SCHEMA_TABLES:
        # SQLite asks to UPDATE these at the first use of json_each and its like.
        return None if action == sqlite3.SQLITE_UPDATE else "a change of the schema"
    return _CHANGES.get(action, "a change of the schema")
