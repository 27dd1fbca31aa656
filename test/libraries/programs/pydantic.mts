import { kw, type PyHandle, type PythonError, py, python, tuple } from 'pmc-bridge';

const { ValueError, int, list, str } = python.import('builtins');
const { date } = python.import('datetime');
const { Decimal } = python.import('decimal');
const { Annotated, Literal } = python.import('typing');
const { AfterValidator, ConfigDict, Field, TypeAdapter, ValidationError, create_model, field_validator } =
  python.import('pydantic');

const Ticket = create_model('Ticket', kw({ seat: tuple(int, Field(kw({ gt: 0 }))), holder: tuple(str, 'nobody') }));

export function coerceFields() {
  const Invoice = create_model('Invoice', kw({ amount: Decimal, due: date }));
  const invoice = new Invoice(kw({ amount: '12.50', due: '2031-03-04' }));
  return [invoice.amount, invoice.due, invoice.model_dump_json()];
}

export function listErrors() {
  try {
    return new Ticket(kw({ seat: 0, holder: 5 }));
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    return (error as PythonError).exception.errors().map((problem: PyHandle) => [problem.loc, problem.type]);
  }
}

export function nestModels() {
  const Booking = create_model('Booking', kw({ tickets: py`${list}[${Ticket}]`, note: tuple(py`str | None`, null) }));
  const booking = Booking.model_validate_json('{"tickets": [{"seat": "4"}]}');
  return [booking.tickets[0] instanceof Ticket, booking.tickets[0].seat, booking.model_dump()];
}

export function modelAsJson() {
  return JSON.parse(JSON.stringify(new Ticket(kw({ seat: 3, holder: 'Ines' }))));
}

export function jsonSchema() {
  return [Ticket.model_json_schema(), new TypeAdapter(py`${Literal}['aisle', 'window']`).json_schema()];
}

export function validateWithAFunction() {
  const even = (number: number) => {
    if (number % 2) throw new ValueError('must be even');
    return number;
  };
  const pairs = new TypeAdapter(py`${Annotated}[int, ${AfterValidator(even)}]`);
  try {
    return pairs.validate_python(3);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    return [pairs.validate_python('4'), (error as PythonError).exception.errors()[0].msg];
  }
}

export function validateAField() {
  const trim = field_validator('name')((value: string) => value.trim());
  const Guest = create_model('Guest', kw({ name: str, __validators__: { trim } }));
  return new Guest(kw({ name: '  Omar ' })).name;
}

export function validateAssignment() {
  const Dial = create_model(
    'Dial',
    kw({ __config__: ConfigDict(kw({ validate_assignment: true })), level: tuple(int, 0) }),
  );
  const dial = new Dial();
  dial.level = '7';
  return [
    dial.level,
    py`${dial} == ${new Dial(kw({ level: 7 }))}`,
    dial.model_copy(kw({ update: { level: 8 } })).level,
    dial.model_fields_set,
  ];
}

export function addAMethod() {
  // TypeScript gives a subclass of an untyped class a constructor with no parameters, hence the annotation.
  const PrintedTicket: PyHandle = class extends Ticket {
    caption() {
      return `${this.holder} in seat ${this.seat}`;
    }
  };

  return [
    new PrintedTicket(kw({ seat: '2' })).caption(),
    PrintedTicket.model_validate({ seat: 5, holder: 'Ines' }).caption(),
  ];
}
