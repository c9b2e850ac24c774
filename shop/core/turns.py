from sqlalchemy.dialects import mysql, postgresql

from shop.core.database import Base, dialect, rows_changed


def take_turn(lock: type[Base]) -> None:
    """Hold the table's one row until the transaction ends."""
    # An upsert locks the row whether or not it was there. SQLite's writers take turns already.
    if dialect() == "postgresql":
        insert = postgresql.insert(lock).values(id=1)
        rows_changed(insert.on_conflict_do_update(index_elements=["id"], set_={"id": 1}))
    elif dialect() == "mysql":
        rows_changed(mysql.insert(lock).values(id=1).on_duplicate_key_update(id=1))
