// Needs Chromium, on PATH or in CHROMIUM, so `npm run test:browser` runs it and `npm test` does not.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { service } from 'pmc-bridge/service';
import { shop } from '../service/shop.mjs';
import { serve } from '../support/command.mjs';

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
);

describe('a service in Chromium', () => {
  let browser;
  let page;
  const endings = [];
  const listening = async (api) => {
    const server = await api.listen();
    endings.push(server.close);
    return server.url;
  };
  const serving = async (file) => {
    const { server, url } = await serve(new URL(`../cli/${file}`, import.meta.url), []);
    endings.push(() => server.kill('SIGKILL'));
    return url;
  };
  const submit = async (action, fields = {}) => {
    for (const [name, value] of Object.entries(fields)) await page.fill(`#${action} [name=${name}]`, value);
    await page.click(`#${action} button`);
    return page.textContent(`#${action} output:not(:empty)`);
  };

  before(async () => {
    const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
    assert.ok(executablePath, 'Chromium was not found. Install it, or set CHROMIUM.');
    browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
    page = await browser.newPage({ viewport: { width: 900, height: 1250 } });
  });
  after(async () => {
    await browser?.close();
    await Promise.all(endings.map((end) => end()));
  });

  it('calls each action through its form', async () => {
    await page.goto(await listening(shop({ prefix: '/shop' })));
    assert.equal(await submit('Count', { id: '9007199254740993', tags: '["a"]' }), '"9007199254740994"');
    assert.match(await submit('Order'), /^{"items":\[{"\$type":"Item".*"size":"SMALL"/);
    await page.selectOption('#Order [name=size]', 'LARGE');
    assert.equal(
      await submit('Order', { items: '[]', note: '<img src=x>' }),
      '{"items":[],"size":"LARGE","note":"<img src=x>"}',
    );
    assert.match(await submit('Halve', { samples: '[1, "x"]' }), /^400: expected float32.* at samples\[1\]/);
    assert.equal(await submit('Halve', { samples: '[1,' }), 'samples is not valid JSON');
  });

  for (const file of ['records.py', 'frames.py', 'defaults.py']) {
    it(`lists the functions of ${file}, and fills each form with an example that works`, async () => {
      await page.goto(await serving(file));
      const names = await page.locator('nav li a').allTextContents();
      assert.equal(names.length, await page.locator('form').count());
      for (const name of names) await submit(name);
      // Two want certain columns and two dimensions, which their annotations do not say. `fine` breaks its own.
      assert.deepEqual(await page.locator('output.failed:not(#totals *, #doubled *, #fine *)').allTextContents(), []);
    });
  }

  it('shows defaults, every wrong field and a stream, and sends a file', async () => {
    await page.goto(await serving('defaults.py'));
    assert.match(
      await page.textContent('#forecast label:has([name=horizon])'),
      /int, > 0, default 14\s+The number of days/,
    );
    assert.match(
      await submit('forecast', { horizon: '0', smoothing: '2' }),
      /^400: 2 fields are wrong\nhorizon: .*\nsmoothing: /,
    );
    await page.setInputFiles('#scan input', { name: 'a.png', mimeType: 'image/png', buffer: Buffer.alloc(1000) });
    assert.equal(await submit('scan'), '1000');
    await submit('weeks');
    await page.waitForSelector('#weeks output:has-text(\'"length":2\')');
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  });

  it("lets another site's page call only if CORS names it", async () => {
    const site = await listening(service({ name: 'site' }).page('/', 'another site'));
    await page.goto(site);
    const call = async (options) =>
      page.evaluate(
        (url) => {
          const headers = { 'Content-Type': 'application/json', Authorization: 'Bearer key' };
          return fetch(url, { method: 'POST', headers, body: '{"value": 1}' }).then(
            (reply) => reply.text(),
            () => 'refused',
          );
        },
        `${await listening(shop({ token: 'key', ...options }))}/rest/Echo`,
      );
    assert.deepEqual([await call({ cors: [site] }), await call({})], ['1', 'refused']);
  });
});
