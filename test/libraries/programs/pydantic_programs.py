import json
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, TypeAdapter, ValidationError, field_validator


class Ticket(BaseModel):
    seat: int = Field(gt=0)
    holder: str = "nobody"


def coerce_fields():
    class Invoice(BaseModel):
        amount: Decimal
        due: date

    invoice = Invoice(amount="12.50", due="2031-03-04")
    return [invoice.amount, invoice.due, invoice.model_dump_json()]


def list_errors():
    try:
        return Ticket(seat=0, holder=5)
    except ValidationError as error:
        return [[problem["loc"], problem["type"]] for problem in error.errors()]


def nest_models():
    class Booking(BaseModel):
        tickets: list[Ticket]
        note: str | None = None

    booking = Booking.model_validate_json('{"tickets": [{"seat": "4"}]}')
    return [isinstance(booking.tickets[0], Ticket), booking.tickets[0].seat, booking.model_dump()]


def model_as_json():
    return json.loads(Ticket(seat=3, holder="Ines").model_dump_json())


def json_schema():
    return [Ticket.model_json_schema(), TypeAdapter(Literal["aisle", "window"]).json_schema()]


def validate_with_a_function():
    def even(number):
        if number % 2:
            raise ValueError("must be even")
        return number

    pairs = TypeAdapter(Annotated[int, AfterValidator(even)])
    try:
        return pairs.validate_python(3)
    except ValidationError as error:
        return [pairs.validate_python("4"), error.errors()[0]["msg"]]


def validate_a_field():
    class Guest(BaseModel):
        name: str

        @field_validator("name")
        @classmethod
        def trim(cls, value):
            return value.strip()

    return Guest(name="  Omar ").name


def validate_assignment():
    class Dial(BaseModel):
        model_config = ConfigDict(validate_assignment=True)
        level: int = 0

    dial = Dial()
    dial.level = "7"
    return [dial.level, dial == Dial(level=7), dial.model_copy(update={"level": 8}).level, dial.model_fields_set]


def add_a_method():
    class PrintedTicket(Ticket):
        def caption(self):
            return f"{self.holder} in seat {self.seat}"

    return [PrintedTicket(seat="2").caption(), PrintedTicket.model_validate({"seat": 5, "holder": "Ines"}).caption()]
