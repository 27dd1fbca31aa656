import assert from 'node:assert/strict';
import { outcome, post, shop } from './shop.mjs';

describe('pages', () => {
  it('render templates with everything escaped', async () => {
    const template = `{% include 'head' %}{% for row in rows %}{% if row.price > 1 %}{{ row.name }} {{ row.price | number: 2 }}{% endif %}{% endfor %}
{% shout form.q %} {% bold form.q %} {% echo form.q %} {{ form.pick | join: '+' }}`;
    const api = shop({ templates: { head: '<h1>{{ form.q }}</h1>' } })
      .page('/report', template, () => ({
        rows: [
          { name: 'a', price: 1 },
          { name: '<b>', price: 1234.5 },
        ],
      }))
      .tag('shout', (text) => text.toUpperCase())
      .tag('bold', (text) => ({ html: `<b>${text.length}</b>` }));
    const server = await api.listen();
    const expected = '200 <h1>&lt;i&gt;</h1>&lt;b&gt; 1,234.50\n&#60;I&#62; <b>3</b> &#60;i&#62; 1+2';
    const [url, fields, type] = [
      `${server.url}/report`,
      'q=%3Ci%3E&pick=1&pick=2',
      { 'Content-Type': 'application/x-www-form-urlencoded' },
    ];
    assert.equal(await outcome(fetch(`${url}?${fields}`)), expected);
    assert.equal(await outcome(post(url, fields, type)), expected);
    assert.match(await outcome(post(url, fields, { ...type, Origin: 'https://other.example' })), /^403/);
    await server.close();
  });

  it('list the actions, with their descriptions as text', async () => {
    const server = await shop().listen();
    assert.match(await outcome(fetch(server.url)), /Sells &lt;things&gt;[\s\S]*Count[\s\S]*Adds the number of tags/);
    await server.close();
  });
});
