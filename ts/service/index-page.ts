// The page at /, with a form to try each action.

import { createHash } from 'node:crypto';
import { isOptional, printType, type Type } from '../types/model.js';
import type { Action } from './action.js';
import { exampleFor } from './examples.js';
import { isCompound } from './json-reader.js';
import { bare, boundsIn, notesOn } from './notes.js';
import { JSON_TYPE } from './rest.js';
import type { Settings } from './settings.js';
import { LINES_TYPE } from './stream.js';

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
  body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; }
  form { border: 1px solid #8886; border-radius: 8px; margin: 1.5rem 0; padding: 0 1rem 1rem; }
  h2 { font-size: 1.15rem; margin-bottom: 0; }
  small { font-weight: normal; opacity: 0.7; }
  p { white-space: pre-line; }
  nav ul { display: grid; grid-template-columns: fit-content(50%) 1fr; gap: 0.1rem 1.2rem; margin: 1rem 0; padding: 0; }
  nav li { display: contents; }
  nav li a { font-family: monospace; font-size: 15px; overflow-wrap: anywhere; }
  nav li span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; opacity: 0.7; }
  label > span { display: block; font-size: 0.85rem; }
  textarea { resize: vertical; }
  label { display: block; margin: 0.6rem 0; }
  input, select, textarea { display: block; box-sizing: border-box; width: 100%; padding: 0.35rem; font: 15px monospace; }
  button { padding: 0.4rem 1.4rem; font: inherit; }
  output:not(:empty) { display: block; margin-top: 1rem; padding: 0.6rem; background: #8882; font-family: monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
  output.failed { background: #f003; }`;

// The body is put together as text, because JSON.parse would round a large integer.
const SCRIPT = `
  const base64Of = (file) => new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: () => reject(reader.error) });
    reader.onload = () => resolve(reader.result.split(';base64,')[1] ?? '');
    reader.readAsDataURL(file);
  });
  async function memberFor({ dataset, value, files }) {
    const text = files?.length ? await base64Of(files[0]) : value;
    if ('json' in dataset) try { JSON.parse(text || 'null'); } catch { throw new Error(dataset.name + ' is not valid JSON'); }
    return JSON.stringify(dataset.name) + ':' + ('json' in dataset ? text || 'null' : JSON.stringify(text));
  }
  async function show(response, output) {
    if (!response.ok) {
      const { error, fields = [] } = await response.json();
      const others = fields.length > 1 ? fields.map(({ path, message }) => '\\n' + path + ': ' + message) : [];
      throw new Error(response.status + ': ' + (others.length > 0 ? others.length + ' fields are wrong' : error) + others.join(''));
    }
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let part = await reader.read(); !part.done; part = await reader.read()) output.append(part.value);
  }
  for (const form of document.forms) {
    const find = (selector) => Element.prototype.querySelectorAll.call(form, selector);
    const [{ dataset: { url, accept } }] = find('button');
    let latest;
    EventTarget.prototype.addEventListener.call(form, 'submit', async (event) => {
      event.preventDefault();
      latest?.abort();
      const { signal } = (latest = new AbortController());
      const [output] = find('output');
      output.textContent = output.className = '';
      const given = [...find('[data-name]')].filter((field) => field.value !== '' || !('optional' in field.dataset));
      try {
        const body = '{' + (await Promise.all(given.map(memberFor))) + '}';
        const headers = { 'Content-Type': 'application/json', Accept: accept };
        await show(await fetch(url, { method: 'POST', headers, body, signal }), output);
      } catch (error) {
        if (signal.aborted) return;
        output.append(error.message);
        output.className = 'failed';
      }
    });
  }`;

export const INDEX_TEMPLATE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>{{ name }}</title>
<style>${STYLE}</style>
<h1>{{ name }}</h1>
{% if description %}<p>{{ description }}</p>{% endif %}
<nav>
  <a href="{{ root }}/openapi.json">OpenAPI</a> · <a href="{{ root }}/wsdl">WSDL</a>
  <ul>{% for action in actions %}
    <li><a href="#{{ action.name | url_encode }}">{{ action.name }}</a> <span>{{ action.summary }}</span></li>
  {%- endfor %}</ul>
</nav>
{% for action in actions %}
<form id="{{ action.name }}">
  <h2>{{ action.name }} <small>→ {{ action.returns }}</small></h2>
  <small>{{ action.methods }} {{ root }}/rest/{{ action.name }}</small>
  {% if action.description %}<p>{{ action.description }}</p>{% endif %}
  {% for field in action.fields %}
  <label>{{ field.name }} <small>{{ field.facts }}</small>
    {% if field.description %}<span>{{ field.description }}</span>{% endif %}
    {%- capture attributes %}name="{{ field.name }}" data-name="{{ field.name }}"{% if field.isOptional %} data-optional{% endif %}{% if field.isJson %} data-json{% endif %}{% endcapture %}
    {% if field.choices -%}
    <select {{ attributes | raw }}>{% if field.isOptional %}<option value="">{{ field.placeholder }}</option>{% endif %}
      {%- for choice in field.choices %}<option value="{{ choice }}">{{ choice }}</option>{% endfor %}</select>
    {%- elsif field.isJson -%}
    <textarea {{ attributes | raw }} rows="{{ field.rows }}" spellcheck="false" placeholder="{{ field.placeholder }}">{{ field.value }}</textarea>
    {%- elsif field.isFile -%}
    <input {{ attributes | raw }} type="file">
    {%- else -%}
    <input {{ attributes | raw }} value="{{ field.value }}" placeholder="{{ field.placeholder }}">
    {%- endif %}
  </label>
  {% endfor %}
  <button data-url="{{ root }}/rest/{{ action.name | url_encode }}" data-accept="{{ action.accept }}">Call</button>
  <output></output>
</form>
{% endfor %}
<script>${SCRIPT}</script>
</html>`;

const allowed = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

/** No other script runs, and no other site can frame the forms. */
export const INDEX_POLICY = `default-src 'none'; connect-src 'self'; script-src ${allowed(SCRIPT)}; style-src ${allowed(STYLE)}; frame-ancestors 'none'`;

const LINE_WIDTH = 70;
const MOST_ROWS = 14;

/** With each part on one line if it fits. */
function laidOut(value: unknown, indent = ''): string {
  const line = JSON.stringify(value, null, 1)
    .replace(/(?<=[[{])\n *|\n *(?=[\]}])/g, '')
    .replace(/\n */g, ' ');
  if (typeof value !== 'object' || value === null || indent.length + line.length < LINE_WIDTH) return line;
  const isList = Array.isArray(value);
  const parts = Object.entries(value).map(
    ([key, part]) => `${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}${laidOut(part, `${indent}  `)}`,
  );
  return `${isList ? '[' : '{'}\n${parts.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

function fieldData(name: string, declared: Type): object {
  const [type, notes] = [bare(declared), notesOn(declared)];
  const isJson = isCompound(type) || type.kind === 'any' || type.kind === 'union';
  const spelt = (value: unknown): string => (isJson ? laidOut(value) : String(value));
  const choices = type.kind === 'enum' ? [...type.members.keys()] : type.kind === 'bool' ? [true, false] : notes.enum;
  const hasDefault = notes.default !== undefined;
  // An optional parameter is left to its default, unless its shape needs showing.
  const isFilled = !isOptional(declared) || notes.examples || (isJson && (type.kind !== 'any' || notes.like));
  const value = isFilled ? spelt(exampleFor(declared)) : '';
  const facts = [
    printType(type),
    ...boundsIn(notes),
    isJson && 'as JSON',
    hasDefault ? `default ${JSON.stringify(notes.default)}` : isOptional(declared) && 'optional',
  ];
  return {
    name,
    description: notes.description,
    facts: facts.filter(Boolean).join(', '),
    isOptional: isOptional(declared),
    isJson,
    isFile: type.kind === 'bytes',
    choices: choices?.map(spelt),
    placeholder: hasDefault && notes.default !== null ? spelt(notes.default) : '',
    value,
    rows: Math.min(value.split('\n').length, MOST_ROWS),
  };
}

export function indexData({ name, description }: Settings, actions: Iterable<Action>): object {
  const describe = (action: Action): object => ({
    name: action.name,
    description: action.description,
    methods: action.allowsGet ? 'GET, POST' : 'POST',
    summary: action.description.split('\n')[0],
    accept: action.yields ? LINES_TYPE : JSON_TYPE,
    returns: action.yields ? `a stream of ${printType(action.yields)}` : printType(action.returns),
    fields: action.params.fields.map((field) => fieldData(field.name, field.type)),
  });
  return { name, description, actions: Array.from(actions, describe) };
}
