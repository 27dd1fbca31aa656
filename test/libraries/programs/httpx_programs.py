import asyncio
import os

import httpx

URL = os.environ["SERVER_URL"]


def get_with_parameters():
    response = httpx.get(f"{URL}/echo", params={"colour": ["red", "blue"], "page": 2})
    return [response.status_code, response.headers["content-type"], response.json()]


def post_through_a_client():
    with httpx.Client(base_url=URL) as client:
        client.headers["x-shop"] = "corner"
        return client.post("/echo", json={"pears": 3}).json()


def raise_for_status():
    try:
        return httpx.get(f"{URL}/nowhere").raise_for_status()
    except httpx.HTTPStatusError as error:
        return [error.response.status_code, error.response.json(), error.request.url.path]


def redirects_and_cookies():
    seen = []
    hooks = {"response": [lambda response: seen.append(response.status_code)]}
    with httpx.Client(follow_redirects=True, event_hooks=hooks) as client:
        return [client.get(f"{URL}/login").json()["cookie"], client.cookies["visit"], seen]


def stream_lines():
    with httpx.stream("GET", f"{URL}/lines") as response:
        return list(response.iter_lines())


def mock_a_transport():
    transport = httpx.MockTransport(lambda request: httpx.Response(201, json={"path": request.url.path}))
    response = httpx.Client(transport=transport).put(f"{URL}/jam")
    return [response.status_code == httpx.codes.CREATED, response.json()]


def custom_authentication():
    class Badge(httpx.Auth):
        def auth_flow(self, request):
            first = yield request
            request.headers["authorization"] = f"Badge after-{first.status_code}"
            yield request

    return httpx.get(f"{URL}/echo", auth=Badge()).json()["authorization"]


async def concurrent_requests():
    async with httpx.AsyncClient(base_url=URL) as client:
        responses = await asyncio.gather(*(client.get("/echo", params={"n": n}) for n in [1, 2, 3]))
        return [response.json()["query"] for response in responses]


async def stream_asynchronously():
    async with httpx.AsyncClient() as client, client.stream("GET", f"{URL}/lines") as response:
        return [line async for line in response.aiter_lines()]
