"""The side bar of the SQL screen: the schema, the recipes and the history."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from textual.message import Message

from smtdb import Error, Model

from ..text import safe
from ..themes import MUTED
from ..widgets.table import Cell, Column, Table
from .editor import Schema

_FIRST = ("phrase_table", "lexicon", "sentence_pairs", "alignments", "reordering", "hiero_rules")


def read_schema(model: Model) -> Schema:
    """Each relation's columns. Those that people ask about most come first."""
    names = [
        name
        for (name,) in model.sql(
            "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') ORDER BY 1"
        )
    ]
    schema = {}
    for name in dict.fromkeys(name for name in (*_FIRST, "ngrams", *names) if name in names):
        with suppress(Error):  # a user's view may rest on a table that has gone
            schema[name] = [
                c for (c,) in model.sql("SELECT name FROM pragma_table_xinfo(?)", [name])
            ]
    return schema


@dataclass
class Picked(Message):
    text: str
    is_query: bool  # a whole query to run, or else a name to insert


class Node(NamedTuple):
    table: str
    column: str | None = None


def _quoted(name: str) -> str:
    return name if name.isidentifier() else '"' + name.replace('"', '""') + '"'


class SchemaTree(Table[Node]):
    HAS_HEADER = False

    def __init__(self) -> None:
        super().__init__(id="schema")
        self.border_subtitle = "→ columns ⏎ rows"
        self._schema: Schema = {}
        self._open: set[str] = set()

    def show_schema(self, schema: Schema) -> None:
        self._schema, chosen = schema, self.current
        nodes = [
            Node(table, column)
            for table, columns in schema.items()
            for column in (None, *(columns if table in self._open else ()))
        ]
        home = chosen if chosen in nodes else chosen and Node(chosen.table)
        row = nodes.index(home) if home in nodes else 0
        self.show([Column("", least=8)], nodes, self._node_cells, row=row)

    def _node_cells(self, node: Node) -> Sequence[Cell]:
        if node.column is None:
            return [safe(("▾ " if node.table in self._open else "▸ ", MUTED), node.table)]
        is_last = node.column == self._schema[node.table][-1]
        return [safe(("└ " if is_last else "├ ", MUTED), (node.column, "blue"))]

    def action_across(self, step: int) -> None:
        if self.current is not None:
            (self._open.add if step > 0 else self._open.discard)(self.current.table)
            self.show_schema(self._schema)

    def action_select(self) -> None:
        if (node := self.current) is None:
            return
        if node.column is not None:
            self.post_message(Picked(_quoted(node.column), is_query=False))
        else:
            self.action_across(1)
            self.post_message(
                Picked(f"SELECT * FROM {_quoted(node.table)} LIMIT 100", is_query=True)
            )


class QueryList(Table[tuple[str, str]]):
    HAS_HEADER = False

    def __init__(self, id: str, queries: Mapping[str, str]) -> None:
        super().__init__(id=id)
        self.border_subtitle = "⏎ runs it"
        self._queries = queries

    def on_mount(self) -> None:
        self.show_queries(self._queries)

    def show_queries(self, queries: Mapping[str, str]) -> None:
        empty = "The queries that you run are kept here."
        self.show([Column("", least=8)], list(queries.items()), lambda item: item[:1], empty=empty)

    def action_select(self) -> None:
        if self.current is not None:
            self.post_message(Picked(self.current[1], is_query=True))

    def copied(self) -> str:
        return self.items[self.row][1]
