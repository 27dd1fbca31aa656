import sqlalchemy as sa
from sqlalchemy import orm


def _pantry():
    engine = sa.create_engine("sqlite://")
    jars = sa.Table(
        "jars", sa.MetaData(), sa.Column("name", sa.String, primary_key=True), sa.Column("grams", sa.Integer)
    )
    jars.create(engine)
    with engine.begin() as connection:
        connection.execute(jars.insert(), [{"name": "rice", "grams": 900}, {"name": "tea", "grams": 80}])
    return engine, jars


def textual_sql():
    engine, _ = _pantry()
    with engine.connect() as connection:
        rows = connection.execute(sa.text("select * from jars where grams > :least"), {"least": 50})
        return [[row.name, row[1]] for row in rows]


def select_with_conditions():
    engine, jars = _pantry()
    query = sa.select(jars).where((jars.c.grams < 100) | jars.c["name"].like("x%"))
    with engine.connect() as connection:
        return [str(query), [row["name"] for row in connection.execute(query).mappings()]]


def delete_some_rows():
    engine, jars = _pantry()
    with engine.begin() as connection:
        deleted = connection.execute(jars.delete().where(jars.c.name != "tea")).rowcount
        return [deleted, connection.scalars(sa.select(jars.c.name)).all()]


def update_and_total():
    engine, jars = _pantry()
    with engine.begin() as connection:
        connection.execute(jars.update().values(grams=jars.c.grams + 10))
        return connection.scalar(sa.select(sa.func.sum(jars.c.grams)))


def roll_back_a_transaction():
    engine, jars = _pantry()
    try:
        with engine.begin() as connection:
            connection.execute(jars.insert().values(name="salt"))
            connection.execute(jars.insert().values(name="tea"))
    except sa.exc.IntegrityError as error:
        reason = str(error.orig)
    with engine.connect() as connection:
        return [reason, connection.scalar(sa.select(sa.func.count()).select_from(jars))]


def listen_to_events():
    engine, jars = _pantry()
    statements = []

    def record(connection, cursor, statement, parameters, context, many):
        statements.append(statement)

    sa.event.listen(engine, "before_cursor_execute", record)
    with engine.connect() as connection:
        connection.execute(sa.select(jars.c.name))
        sa.event.remove(engine, "before_cursor_execute", record)
        connection.execute(sa.select(jars.c.grams))
    return statements


def map_related_classes():
    Base = orm.declarative_base()

    class Shelf(Base):
        __tablename__ = "shelves"
        id = orm.mapped_column(sa.Integer, primary_key=True)
        boxes = orm.relationship("Box", backref="shelf")

    class Box(Base):
        __tablename__ = "boxes"
        label = orm.mapped_column(sa.String, primary_key=True)
        shelf_id = orm.mapped_column(sa.ForeignKey("shelves.id"))

    engine = sa.create_engine("sqlite://")
    Base.metadata.create_all(engine)
    with orm.Session(engine) as session:
        shelf = Shelf(boxes=[Box(label="nails")])
        shelf.boxes.append(Box(label="string"))
        session.add(shelf)
        session.commit()
        box = session.scalars(sa.select(Box).where(Box.label == "string")).one()
        box.label = "twine"
        session.commit()
        return [box.shelf is shelf, sorted(each.label for each in shelf.boxes)]


def custom_column_type():
    class Words(sa.TypeDecorator):
        impl = sa.String
        cache_ok = True

        def process_bind_param(self, value, dialect):
            return " ".join(value)

        def process_result_value(self, value, dialect):
            return value.split(" ")

    engine = sa.create_engine("sqlite://")
    notes = sa.Table("notes", sa.MetaData(), sa.Column("tags", Words()))
    notes.create(engine)
    with engine.begin() as connection:
        connection.execute(notes.insert(), {"tags": ["dry", "dark"]})
        return [connection.scalar(sa.select(notes)), connection.scalar(sa.text("select tags from notes"))]
