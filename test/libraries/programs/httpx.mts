import { kw, type PyHandle, type PythonError, py, python } from 'pmc-bridge';

const httpx = python.import('httpx');

const URL = process.env.SERVER_URL;

export function getWithParameters() {
  const response = httpx.get(`${URL}/echo`, kw({ params: { colour: ['red', 'blue'], page: 2 } }));
  return [response.status_code, response.headers['content-type'], response.json()];
}

export function postThroughAClient() {
  return python.with(new httpx.Client(kw({ base_url: URL })), (client: PyHandle) => {
    client.headers['x-shop'] = 'corner';
    return client.post('/echo', kw({ json: { pears: 3 } })).json();
  });
}

export function raiseForStatus() {
  try {
    return httpx.get(`${URL}/nowhere`).raise_for_status();
  } catch (error) {
    if (!(error instanceof httpx.HTTPStatusError)) throw error;
    const { request, response } = (error as PythonError).exception;
    return [response.status_code, response.json(), request.url.path];
  }
}

export function redirectsAndCookies() {
  const seen: number[] = [];
  const hooks = { response: [(response: PyHandle) => seen.push(response.status_code)] };
  return python.with(new httpx.Client(kw({ follow_redirects: true, event_hooks: hooks })), (client: PyHandle) => [
    client.get(`${URL}/login`).json().cookie,
    client.cookies['visit'],
    seen,
  ]);
}

export function streamLines() {
  return python.with(httpx.stream('GET', `${URL}/lines`), (response: PyHandle) => [...response.iter_lines()]);
}

export function mockATransport() {
  const transport = new httpx.MockTransport(
    (request: PyHandle) => new httpx.Response(201, kw({ json: { path: request.url.path } })),
  );
  const response = new httpx.Client(kw({ transport })).put(`${URL}/jam`);
  return [py`${response.status_code} == ${httpx.codes.CREATED}`, response.json()];
}

export function customAuthentication() {
  class Badge extends httpx.Auth {
    *auth_flow(request: PyHandle): Generator<PyHandle, void, PyHandle> {
      const first = yield request;
      request.headers['authorization'] = `Badge after-${first.status_code}`;
      yield request;
    }
  }

  return httpx.get(`${URL}/echo`, kw({ auth: new Badge() })).json().authorization;
}

export async function concurrentRequests() {
  return python.with(new httpx.AsyncClient(kw({ base_url: URL })), async (client: PyHandle) => {
    const responses = await Promise.all([1, 2, 3].map((n) => client.get('/echo', kw({ params: { n } }))));
    return responses.map((response) => response.json().query);
  });
}

export async function streamAsynchronously() {
  return python.with(new httpx.AsyncClient(), async (client: PyHandle) =>
    python.with(client.stream('GET', `${URL}/lines`), async (response: PyHandle) => {
      const lines = [];
      for await (const line of response.aiter_lines()) lines.push(line);
      return lines;
    }),
  );
}
