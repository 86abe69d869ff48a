"""Facts about the model as a whole, such as its languages. Values are JSON."""

import json
from typing import Any

from smtdb.store.database import Store
from smtdb.store.failures import damaged


def get(store: Store, key: str, default: Any = None) -> Any:
    text = store.value("SELECT value FROM settings WHERE key = ?", [key])
    return default if text is None else parse_json(store, text)


def put(store: Store, key: str, value: Any) -> None:
    store.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", [key, json.dumps(value)])


def everything(store: Store) -> dict[str, Any]:
    rows = store.rows("SELECT key, value FROM settings ORDER BY key")
    return {key: parse_json(store, value) for key, value in rows}


def parse_json(store: Store, text: Any) -> Any:
    try:
        return json.loads(text)
    except (TypeError, ValueError, RecursionError):
        raise damaged(store.path, f"{str(text)[:40]!r} should be JSON") from None
