// Needs Chromium, on PATH or in CHROMIUM, so `npm run test:browser` runs it and `npm test` does not.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { shop } from '../service/shop.mjs';

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
);

describe('the index page in Chromium', () => {
  it('calls each action through its form', async () => {
    const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
    assert.ok(executablePath, 'Chromium was not found. Install it, or set CHROMIUM.');
    const server = await shop({ prefix: '/shop' }).listen();
    const browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
    try {
      const page = await browser.newPage({ viewport: { width: 900, height: 1250 } });
      await page.goto(server.url);
      const submit = async (action, fields) => {
        for (const [name, value] of Object.entries(fields)) await page.fill(`#${action} [name=${name}]`, value);
        await page.click(`#${action} button`);
        return page.textContent(`#${action} output:not(:empty)`);
      };
      assert.equal(await submit('Count', { id: '9007199254740993', tags: '["a"]' }), '"9007199254740994"');
      await page.selectOption('#Order [name=size]', 'LARGE');
      assert.equal(
        await submit('Order', { items: '[]', note: '<img src=x>' }),
        '{"items":[],"size":"LARGE","note":"<img src=x>"}',
      );
      assert.match(await submit('Halve', { samples: '[1, "x"]' }), /^400: expected float32.* at samples\[1\]/);
      if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
    } finally {
      await browser.close();
      await server.close();
    }
  });
});
