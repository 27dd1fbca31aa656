// /openapi.json, in OpenAPI 3.1.

import { type Field, isOptional } from '../types/model.js';
import type { Action } from './action.js';
import { isCompound, isRepeated } from './json-reader.js';
import { bare, notesOn } from './notes.js';
import { BINARY_TYPE, JSON_TYPE } from './rest.js';
import { type Schema, Schemas } from './schemas.js';
import type { Settings } from './settings.js';
import { EVENTS_TYPE, LINES_TYPE } from './stream.js';
import { MULTIPART_TYPE, RAW_TYPE, rawParameter, takesFiles } from './uploads.js';

const TEXT: Schema = { type: 'string' };
const FILE: Schema = { type: 'string', format: 'binary' };
const FIELD_PROBLEM: Schema = {
  type: 'object',
  properties: { path: TEXT, message: TEXT },
  required: ['path', 'message'],
};
const ERROR_RESPONSE: Schema = {
  description: 'A wrong request (4xx), or a failure of the action (5xx)',
  content: {
    [JSON_TYPE]: {
      schema: {
        type: 'object',
        properties: { error: TEXT, fields: { type: 'array', items: FIELD_PROBLEM } },
        required: ['error'],
      },
    },
  },
};

function requestBody(fields: readonly Field[], schemas: Schemas): Schema {
  const content: Schema = { [JSON_TYPE]: { schema: schemas.object(fields) } };
  const files = fields.filter(({ type }) => takesFiles(type));
  if (files.length > 0) {
    const form = schemas.object(fields);
    for (const { name, type } of files) {
      const file = bare(type).kind === 'list' ? { type: 'array', items: FILE } : FILE;
      (form.properties as Schema)[name] = { ...file, description: notesOn(type).description };
    }
    content[MULTIPART_TYPE] = { schema: form };
  }
  // OpenAPI cannot say that the other parameters move to the query for one type of body.
  const raw = rawParameter(fields);
  if (raw && fields.every((field) => field === raw || isOptional(field.type))) content[RAW_TYPE] = { schema: FILE };
  return {
    // Client generators warn of a type of body that they cannot write, so BINARY is not under `content`.
    description: `The same fields can be sent as ${BINARY_TYPE}.`,
    // For a required body of several types, openapi-python-client writes a module that cannot be imported.
    required: files.length === 0,
    content,
  };
}

function responses({ returns, yields }: Action, schemas: Schemas): Schema {
  const content: Schema = { [JSON_TYPE]: { schema: schemas.of(returns) }, [BINARY_TYPE]: {} };
  if (yields) for (const type of [EVENTS_TYPE, LINES_TYPE]) content[type] = { schema: TEXT };
  const description = yields ? 'The items: as a list, or as a stream with each in JSON' : 'The result';
  return { 200: { description, content }, default: { $ref: '#/components/responses/Error' } };
}

function queryParameter({ name, type }: Field, schemas: Schemas): Schema {
  const schema = schemas.of(type);
  const form = isCompound(type) && !isRepeated(type) ? { content: { [JSON_TYPE]: { schema } } } : { schema };
  const { description } = notesOn(type);
  return { name, in: 'query', description, required: !isOptional(type) && !isRepeated(type), ...form };
}

function pathItem(action: Action, schemas: Schemas): Schema {
  const { name, description, params } = action;
  const common = { description, responses: responses(action, schemas) };
  const post = { ...common, operationId: name, requestBody: requestBody(params.fields, schemas) };
  if (!action.allowsGet) return { post };
  const parameters = params.fields.map((field) => queryParameter(field, schemas));
  return { post, get: { ...common, operationId: `${name}:get`, parameters } };
}

export function openApi(settings: Settings, actions: Iterable<Action>, root: string): string {
  const { name, description, version = '1', token } = settings;
  const schemas = new Schemas();
  const paths = Object.fromEntries(
    Array.from(actions, (action) => [`/rest/${encodeURIComponent(action.name)}`, pathItem(action, schemas)]),
  );
  const document = {
    openapi: '3.1.0',
    info: { title: name, description, version },
    servers: [{ url: root }],
    security: token && [{ bearer: [] }],
    paths,
    components: {
      schemas: schemas.components,
      responses: { Error: ERROR_RESPONSE },
      securitySchemes: token && { bearer: { type: 'http', scheme: 'bearer' } },
    },
  };
  return JSON.stringify(document, null, 2);
}
