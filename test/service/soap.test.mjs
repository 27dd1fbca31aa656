import assert from 'node:assert/strict';
import { execute, pythonExecutable } from '../support/project.mjs';
import { outcome, post, shop } from './shop.mjs';

const CLIENT = `
import sys, zeep
client = zeep.Client(sys.argv[1])
shop = client.service
assert shop.Count(2**62 + 1, ["a", "b"]) == 2**62 + 3
book = client.get_type("{urn:shop}Book")(name="atlas é<", price=2.5, pages=3)
order = shop.Order([{"name": "pen", "price": 1}, book], "LARGE")
assert [order["items"][1].pages, order["items"][1].name, order.size, order.note] == [3, "atlas é<", "LARGE", None], order
assert shop.Order([], note="n").size == "SMALL"
for call in [lambda: shop.Fail(), lambda: shop.Order([], "HUGE")]:
    try: call()
    except zeep.exceptions.Fault as fault: print(fault.code, ascii(fault.message))
`;

describe('SOAP', () => {
  let server;
  const send = (xml) => outcome(post(`${server.url}/soap`, xml, { 'Content-Type': 'text/xml; charset=utf-8' }));
  const envelope = (body, header = '') =>
    `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">${header}<s:Body>${body}</s:Body></s:Envelope>`;
  before(async () => {
    server = await shop().listen();
  });
  after(() => server.close());

  it('serves zeep from the WSDL alone', async () => {
    const faults = await execute(pythonExecutable, ['-c', CLIENT, `${server.url}/wsdl`]);
    assert.match(faults, /^soap:Server 'broken\\ufffd'\nsoap:Client '.*HUGE.*size/);
  });

  it('answers a wrong request with a fault', async () => {
    assert.match(await send(`<!DOCTYPE a [<!ENTITY b "c">]>${envelope('')}`), /^500 .*soap:Client.*DOCTYPE/s);
    assert.match(await send(envelope('<Count xmlns="urn:shop"><id>x</id></Count>')), /soap:Client.*id/s);
    assert.match(await send(envelope('<Count xmlns="urn:other"/>')), /soap:Client.*urn:shop/s);
    assert.match(await send(envelope('', '<s:Header><h s:mustUnderstand="1"/></s:Header>')), /soap:MustUnderstand/);
    assert.match(await send('<Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"/>'), /soap:VersionMismatch/);
    assert.match(await send('<a'), /soap:Client/);
  });

  it('gives the public location behind a proxy', async () => {
    const proxied = await shop({ location: 'https://shop.example/api/' }).listen();
    assert.match(await outcome(fetch(`${proxied.url}/soap?wsdl`)), /location="https:\/\/shop\.example\/api\/soap"/);
    await proxied.close();
  });
});
