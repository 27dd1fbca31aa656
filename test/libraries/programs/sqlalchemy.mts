import { kw, type PyHandle, type PythonError, py, python, tuple } from 'pmc-bridge';

const builtins = python.import('builtins');
const sa = python.import('sqlalchemy');
const orm = python.import('sqlalchemy.orm');

function pantry() {
  const engine = sa.create_engine('sqlite://');
  const jars = sa.Table(
    'jars',
    sa.MetaData(),
    sa.Column('name', sa.String, kw({ primary_key: true })),
    sa.Column('grams', sa.Integer),
  );
  jars.create(engine);
  python.with(engine.begin(), (connection: PyHandle) => {
    connection.execute(jars.insert(), [
      { name: 'rice', grams: 900 },
      { name: 'tea', grams: 80 },
    ]);
  });
  return { engine, jars };
}

export function textualSql() {
  return python.with(pantry().engine.connect(), (connection: PyHandle) => {
    const rows = connection.execute(sa.text('select * from jars where grams > :least'), { least: 50 });
    return [...rows].map((row) => [row.name, row[1]]);
  });
}

export function selectWithConditions() {
  const { engine, jars } = pantry();
  const query = sa.select(jars).where(py`(${jars.c.grams} < 100) | ${jars.c['name'].like('x%')}`);
  return python.with(engine.connect(), (connection: PyHandle) => [
    String(query),
    [...connection.execute(query).mappings()].map((row) => row['name']),
  ]);
}

export function deleteSomeRows() {
  const { engine, jars } = pantry();
  return python.with(engine.begin(), (connection: PyHandle) => {
    const deleted = connection.execute(jars.delete().where(py`${jars.c.name} != 'tea'`)).rowcount;
    return [deleted, connection.scalars(sa.select(jars.c.name)).all()];
  });
}

export function updateAndTotal() {
  const { engine, jars } = pantry();
  return python.with(engine.begin(), (connection: PyHandle) => {
    connection.execute(jars.update().values(kw({ grams: py`${jars.c.grams} + 10` })));
    return connection.scalar(sa.select(sa.func.sum(jars.c.grams)));
  });
}

export function rollBackATransaction() {
  const { engine, jars } = pantry();
  let reason = '';
  try {
    python.with(engine.begin(), (connection: PyHandle) => {
      connection.execute(jars.insert().values(kw({ name: 'salt' })));
      connection.execute(jars.insert().values(kw({ name: 'tea' })));
    });
  } catch (error) {
    if (!(error instanceof sa.exc.IntegrityError)) throw error;
    reason = String((error as PythonError).exception.orig);
  }
  return python.with(engine.connect(), (connection: PyHandle) => [
    reason,
    connection.scalar(sa.select(sa.func.count()).select_from(jars)),
  ]);
}

export function listenToEvents() {
  const { engine, jars } = pantry();
  const statements: string[] = [];
  const record = (_connection: PyHandle, _cursor: PyHandle, statement: string) => {
    statements.push(statement);
  };
  sa.event.listen(engine, 'before_cursor_execute', record);
  python.with(engine.connect(), (connection: PyHandle) => {
    connection.execute(sa.select(jars.c.name));
    sa.event.remove(engine, 'before_cursor_execute', record);
    connection.execute(sa.select(jars.c.grams));
  });
  return statements;
}

export function mapRelatedClasses() {
  // SQLAlchemy reads the columns as the class is made, which is before JavaScript sets static fields.
  const Base = orm.declarative_base();
  const Shelf = builtins.type('Shelf', tuple(Base), {
    __tablename__: 'shelves',
    id: orm.mapped_column(sa.Integer, kw({ primary_key: true })),
    boxes: orm.relationship('Box', kw({ backref: 'shelf' })),
  });
  const Box = builtins.type('Box', tuple(Base), {
    __tablename__: 'boxes',
    label: orm.mapped_column(sa.String, kw({ primary_key: true })),
    shelf_id: orm.mapped_column(sa.ForeignKey('shelves.id')),
  });

  const engine = sa.create_engine('sqlite://');
  Base.metadata.create_all(engine);
  return python.with(new orm.Session(engine), (session: PyHandle) => {
    const shelf = new Shelf(kw({ boxes: [new Box(kw({ label: 'nails' }))] }));
    python.ref(shelf).boxes.append(new Box(kw({ label: 'string' })));
    session.add(shelf);
    session.commit();
    const box = session.scalars(sa.select(Box).where(py`${Box.label} == 'string'`)).one();
    box.label = 'twine';
    session.commit();
    return [box.shelf === shelf, [...shelf.boxes].map((each) => each.label).sort()];
  });
}

export function customColumnType() {
  class Words extends sa.TypeDecorator {
    static impl = sa.String;
    static cache_ok = true;

    process_bind_param(value: string[]) {
      return value.join(' ');
    }

    process_result_value(value: string) {
      return value.split(' ');
    }
  }

  const engine = sa.create_engine('sqlite://');
  const notes = sa.Table('notes', sa.MetaData(), sa.Column('tags', new Words()));
  notes.create(engine);
  return python.with(engine.begin(), (connection: PyHandle) => {
    connection.execute(notes.insert(), { tags: ['dry', 'dark'] });
    return [connection.scalar(sa.select(notes)), connection.scalar(sa.text('select tags from notes'))];
  });
}
