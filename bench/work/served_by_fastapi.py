"""The same function in FastAPI: on its threads, as `pmc serve` runs it, and on its event loop, which is faster."""

from fastapi import FastAPI
from pydantic import BaseModel

app = FastAPI()


class Terms(BaseModel):
    a: int
    b: int


@app.post("/add")
def add(terms: Terms) -> int:
    return terms.a + terms.b


@app.post("/add-on-the-loop")
async def add_on_the_loop(terms: Terms) -> int:
    return terms.a + terms.b
