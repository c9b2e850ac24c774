"""Everything in the database at one moment, to compare with and to go back to."""

from sqlalchemy import and_, select

from shop.core.database import db
from tests.support.application import refresh


class Snapshot:
    def __init__(self):
        self.tables = db.metadata.sorted_tables
        self.raw = self._read_raw()
        with db.engine.connect() as connection:
            self.rows = {table: _by_key(connection, table) for table in self.tables}

    def changed_tables(self):
        now = self._read_raw()
        return [table for table in self.tables if now[table] != self.raw[table]]

    def restore(self):
        """Gives the names of the tables that had changed."""
        changed = self.changed_tables()
        if not changed:
            return []
        with db.engine.begin() as connection:
            now = {table: _by_key(connection, table) for table in changed}
            for table in changed:
                for key, row in self.rows[table].items():
                    if now[table].get(key, row) != row:
                        connection.execute(table.update().where(_is(table, key)).values(row))
            for table in reversed(changed):
                for key in now[table].keys() - self.rows[table].keys():
                    connection.execute(table.delete().where(_is(table, key)))
            for table in changed:
                for key in self.rows[table].keys() - now[table].keys():
                    connection.execute(table.insert().values(self.rows[table][key]))
        self.raw |= self._read_raw(changed)  # JSON may be spelt differently once written again.
        return [table.name for table in changed]

    def _read_raw(self, tables=None):
        """Through the driver alone, which is several times quicker."""
        refresh()
        quoted, found = db.engine.dialect.identifier_preparer.format_table, {}
        with db.engine.connect() as connection:
            cursor = connection.connection.cursor()
            for table in tables or self.tables:
                cursor.execute(f"SELECT * FROM {quoted(table)}")
                found[table] = set(map(repr, cursor.fetchall()))
        return found


def tables_with(words):
    """By table, those of the words that it holds anywhere, in any case."""
    texts = {table.name: str(rows).lower() for table, rows in Snapshot().raw.items()}
    found = {name: [word for word in words if word.lower() in texts[name]] for name in texts}
    return {name: held for name, held in found.items() if held}


def _by_key(connection, table):
    rows = connection.execute(select(table)).mappings()
    return {tuple(row[key.name] for key in table.primary_key): dict(row) for row in rows}


def _is(table, key):
    return and_(*(column == value for column, value in zip(table.primary_key, key, strict=True)))
