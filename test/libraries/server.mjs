// The web server that the httpx and aiohttp programs talk to.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

async function respond(request, response) {
  const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
  const body = await text(request);
  const json = (status, value) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
  const { 'x-shop': shop = null, cookie = null, authorization = null } = request.headers;
  switch (pathname) {
    case '/echo':
      return json(200, { method: request.method, query: [...searchParams], body, shop, cookie, authorization });
    case '/lines':
      return response.end('north\neast\nsouth\n');
    case '/login':
      return response.writeHead(302, { location: '/echo', 'set-cookie': 'visit=7' }).end();
    default:
      return json(404, { missing: pathname });
  }
}

export async function startServer() {
  const server = createServer(respond).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}
