import os

import aiohttp
from aiohttp import web

URL = os.environ["SERVER_URL"]


async def _visit(app, client):
    runner = web.AppRunner(app)
    await runner.setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", 0).start()
        async with aiohttp.ClientSession(f"http://127.0.0.1:{runner.addresses[0][1]}") as session:
            return await client(session)
    finally:
        await runner.cleanup()


async def fetch_json():
    async with aiohttp.ClientSession() as session, session.get(f"{URL}/echo", params={"page": 2}) as response:
        return [response.status, response.headers["Content-Type"], await response.json()]


async def post_a_form():
    session = aiohttp.ClientSession(headers={"x-shop": "corner"})
    response = await session.post(f"{URL}/echo", data={"pears": "3"})
    echo = await response.json()
    await session.close()
    return [echo, session.closed]


async def read_lines():
    async with aiohttp.ClientSession() as session:
        response = await session.get(f"{URL}/lines")
        return [line async for line in response.content]


async def raise_for_status():
    async with aiohttp.ClientSession(raise_for_status=True) as session:
        try:
            return await session.get(f"{URL}/nowhere")
        except aiohttp.ClientResponseError as error:
            return [error.status, error.request_info.url.path]


async def serve_a_route():
    async def greet(request):
        return web.json_response({"to": request.match_info["name"], "said": await request.text()})

    async def client(session):
        return await (await session.post("/greet/Ines", data="hello")).json()

    app = web.Application()
    app.router.add_post("/greet/{name}", greet)
    return await _visit(app, client)


async def refuse_a_request():
    async def refuse(request):
        raise web.HTTPForbidden(text="members only")

    async def client(session):
        response = await session.get("/")
        return [response.status, await response.text()]

    app = web.Application()
    app.add_routes([web.get("/", refuse)])
    return await _visit(app, client)


async def add_a_middleware():
    @web.middleware
    async def stamp(request, handler):
        response = await handler(request)
        response.headers["x-stamp"] = request.method
        return response

    async def home(request):
        return web.Response(text="home")

    async def client(session):
        response = await session.get("/")
        return [response.headers["x-stamp"], await response.text()]

    app = web.Application(middlewares=[stamp])
    app.router.add_get("/", home)
    return await _visit(app, client)


async def talk_over_a_websocket():
    async def shout(request):
        socket = web.WebSocketResponse()
        await socket.prepare(request)
        async for message in socket:
            if message.type is aiohttp.WSMsgType.TEXT:
                await socket.send_str(message.data.upper())
        return socket

    async def client(session):
        async with session.ws_connect("/") as socket:
            await socket.send_str("ahoy")
            return await socket.receive_str()

    app = web.Application()
    app.router.add_get("/", shout)
    return await _visit(app, client)
