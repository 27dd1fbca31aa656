// The page at /, with a form to try each action.

import { createHash } from 'node:crypto';
import { isOptional, printType, resolved, type Type } from '../types/model.js';
import type { Action } from './action.js';
import { isCompound } from './json-reader.js';
import type { Settings } from './settings.js';

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
  body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; }
  form { border: 1px solid #8886; border-radius: 8px; margin: 1.5rem 0; padding: 0 1rem 1rem; }
  h2 { font-size: 1.15rem; margin-bottom: 0; }
  small { font-weight: normal; opacity: 0.7; }
  p { white-space: pre-line; }
  label { display: block; margin: 0.6rem 0; }
  input, select, textarea { display: block; box-sizing: border-box; width: 100%; padding: 0.35rem; font: 15px monospace; }
  button { padding: 0.4rem 1.4rem; font: inherit; }
  output:not(:empty) { display: block; margin-top: 1rem; padding: 0.6rem; background: #8882; font-family: monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
  output.failed { background: #f003; }`;

// The body is put together as text, because JSON.parse would round a large integer.
const SCRIPT = `
  for (const form of document.forms) {
    const find = (selector) => Element.prototype.querySelectorAll.call(form, selector);
    form.addEventListener('submit', async (event) => {
      event.preventDefault();
      const [output] = find('output');
      const given = [...find('[data-name]')].filter((field) => field.value !== '' || !('optional' in field.dataset));
      const members = given.map(({ dataset, value }) =>
        JSON.stringify(dataset.name) + ':' + ('json' in dataset ? value || 'null' : JSON.stringify(value)));
      try {
        const response = await fetch(form.dataset.url, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: '{' + members + '}' });
        output.textContent = response.ok ? await response.text() : response.status + ': ' + (await response.json()).error;
        output.className = response.ok ? '' : 'failed';
      } catch (error) {
        output.textContent = error.message;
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
<nav><a href="{{ root }}/openapi.json">OpenAPI</a> · <a href="{{ root }}/wsdl">WSDL</a></nav>
{% for action in actions %}
<form id="{{ action.name }}" data-url="{{ root }}/rest/{{ action.name | url_encode }}">
  <h2>{{ action.name }} <small>→ {{ action.returns }}</small></h2>
  <small>{{ action.methods }} {{ root }}/rest/{{ action.name }}</small>
  {% if action.description %}<p>{{ action.description }}</p>{% endif %}
  {% for field in action.fields %}
  <label>{{ field.name }} <small>{{ field.type }}{% if field.isJson %}, as JSON{% endif %}</small>
    <{{ field.control }} name="{{ field.name }}" data-name="{{ field.name }}"{% if field.isOptional %} data-optional{% endif %}{% if field.isJson %} data-json{% endif %}>
    {%- if field.choices %}{% if field.isOptional %}<option></option>{% endif %}
      {%- for choice in field.choices %}<option value="{{ choice }}">{{ choice }}</option>{% endfor %}
    {%- endif %}{% if field.control != 'input' %}</{{ field.control }}>{% endif %}
  </label>
  {% endfor %}
  <button>Call</button>
  <output></output>
</form>
{% endfor %}
<script>${SCRIPT}</script>
</html>`;

const allowed = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

/** No other script runs, and no other site can frame the forms. */
export const INDEX_POLICY = `default-src 'none'; connect-src 'self'; script-src ${allowed(SCRIPT)}; style-src ${allowed(STYLE)}; frame-ancestors 'none'`;

function fieldData(name: string, declared: Type): object {
  const outer = resolved(declared);
  const type = outer.kind === 'optional' ? resolved(outer.inner) : outer;
  const choices =
    type.kind === 'enum' ? [...type.members.keys()] : type.kind === 'bool' ? ['true', 'false'] : undefined;
  const isJson = isCompound(type) || type.kind === 'any' || type.kind === 'union';
  const control = choices ? 'select' : isJson ? 'textarea' : 'input';
  return {
    name,
    type: printType(type) + (isOptional(declared) ? ', optional' : ''),
    isOptional: isOptional(declared),
    isJson,
    choices,
    control,
  };
}

export function indexData({ name, description }: Settings, actions: Iterable<Action>): object {
  const describe = (action: Action): object => ({
    name: action.name,
    description: action.description,
    methods: action.allowsGet ? 'GET, POST' : 'POST',
    returns: printType(action.returns),
    fields: action.params.fields.map((field) => fieldData(field.name, field.type)),
  });
  return { name, description, actions: Array.from(actions, describe) };
}
