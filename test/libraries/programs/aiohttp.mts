import { kw, type PyHandle, type PythonError, py, python } from 'pmc-bridge';

const aiohttp = python.import('aiohttp');
const web = python.import('aiohttp.web');

const URL = process.env.SERVER_URL;

async function visit(app: PyHandle, client: (session: PyHandle) => Promise<unknown>) {
  const runner = new web.AppRunner(app);
  await runner.setup();
  try {
    await new web.TCPSite(runner, '127.0.0.1', 0).start();
    const base = `http://127.0.0.1:${runner.addresses[0][1]}`;
    return await python.with(await py.async`${aiohttp}.ClientSession(${base})`, client);
  } finally {
    await runner.cleanup();
  }
}

export async function fetchJson() {
  return python.with(await py.async`${aiohttp}.ClientSession()`, async (session: PyHandle) =>
    python.with(session.get(`${URL}/echo`, kw({ params: { page: 2 } })), async (response: PyHandle) => [
      response.status,
      response.headers['Content-Type'],
      await response.json(),
    ]),
  );
}

export async function postAForm() {
  const session = await py.async`${aiohttp}.ClientSession(headers=${{ 'x-shop': 'corner' }})`;
  const response = await session.post(`${URL}/echo`, kw({ data: { pears: '3' } }));
  const echo = await response.json();
  await session.close();
  return [echo, session.closed];
}

export async function readLines() {
  return python.with(await py.async`${aiohttp}.ClientSession()`, async (session: PyHandle) => {
    const response = await py.async`await ${session}.get(${`${URL}/lines`})`;
    const lines = [];
    for await (const line of response.content) lines.push(line);
    return lines;
  });
}

export async function raiseForStatus() {
  return python.with(await py.async`${aiohttp}.ClientSession(raise_for_status=True)`, async (session: PyHandle) => {
    try {
      return await session.get(`${URL}/nowhere`);
    } catch (error) {
      if (!(error instanceof aiohttp.ClientResponseError)) throw error;
      const { exception } = error as PythonError;
      return [exception.status, exception.request_info.url.path];
    }
  });
}

export async function serveARoute() {
  const app = new web.Application();
  app.router.add_post('/greet/{name}', async (request: PyHandle) =>
    web.json_response({ to: request.match_info['name'], said: await request.text() }),
  );
  return visit(app, async (session) => (await session.post('/greet/Ines', kw({ data: 'hello' }))).json());
}

export async function refuseARequest() {
  const refuse = async () => {
    throw new web.HTTPForbidden(kw({ text: 'members only' }));
  };
  const app = new web.Application();
  app.add_routes([web.get('/', refuse)]);
  return visit(app, async (session) => {
    const response = await session.get('/');
    return [response.status, await response.text()];
  });
}

export async function addAMiddleware() {
  // aiohttp passes `handler` by keyword, and keywords arrive as one last object.
  const stamp = web.middleware(async (request: PyHandle, { handler }: { handler: PyHandle }) => {
    const response = await handler(request);
    response.headers['x-stamp'] = request.method;
    return response;
  });
  const app = new web.Application(kw({ middlewares: [stamp] }));
  app.router.add_get('/', async () => new web.Response(kw({ text: 'home' })));
  return visit(app, async (session) => {
    const response = await session.get('/');
    return [response.headers['x-stamp'], await response.text()];
  });
}

export async function talkOverAWebsocket() {
  const app = new web.Application();
  app.router.add_get('/', async (request: PyHandle) => {
    const socket = new web.WebSocketResponse();
    await socket.prepare(request);
    for await (const message of socket) {
      if (message.type === aiohttp.WSMsgType.TEXT) await socket.send_str(message.data.toUpperCase());
    }
    return socket;
  });
  return visit(app, async (session) =>
    python.with(session.ws_connect('/'), async (socket: PyHandle) => {
      await socket.send_str('ahoy');
      return await socket.receive_str();
    }),
  );
}
