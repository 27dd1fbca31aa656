// A `bytes` parameter that is sent as the whole body, or as a file of a multipart form.

import { native } from '../native.js';
import { type Field, isOptional, resolved, type Type } from '../types/model.js';
import { atField, failure } from '../values/errors.js';
import type { Pair } from './json-reader.js';
import { bare } from './notes.js';

export const MULTIPART_TYPE = 'multipart/form-data';
export const RAW_TYPE = 'application/octet-stream';

const MOST_PARTS = 1000;

/** Whether it is bytes, or a list of them. */
export function takesFiles(declared: Type): boolean {
  const type = bare(declared);
  return (type.kind === 'list' ? resolved(type.item) : type).kind === 'bytes';
}

/** The parameter that a raw body is for: the only one of bytes, or else the only such that is required. */
export function rawParameter(fields: readonly Field[]): Field | undefined {
  const all = fields.filter(({ type }) => bare(type).kind === 'bytes');
  const chosen = all.length > 1 ? all.filter(({ type }) => !isOptional(type)) : all;
  return chosen.length === 1 ? chosen[0] : undefined;
}

interface Part {
  name: string;
  fileName: string | undefined;
  chunks: Buffer[];
}

async function partsIn(body: Buffer, contentType: string): Promise<Part[]> {
  const { Busboy } = require('@fastify/busboy') as typeof import('@fastify/busboy');
  return new Promise((resolve, reject) => {
    const parts: Part[] = [];
    const refuse = (error: Error): void => reject(failure(`expected a whole multipart form: ${error.message}`));
    new Busboy({ headers: { 'content-type': contentType }, isPartAFile: () => true, limits: { parts: MOST_PARTS } })
      .on('file', (name, file, fileName) => {
        const chunks: Buffer[] = [];
        parts.push({ name: name ?? '', fileName, chunks });
        file.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', refuse);
      })
      .on('partsLimit', () => reject(failure(`expected a form of at most ${MOST_PARTS} parts, found more`)))
      .on('error', (error) => refuse(error as Error))
      .on('finish', () => resolve(parts))
      .end(body);
  });
}

/** A part is bytes where its parameter is, and otherwise text as in a URL. */
export async function pairsInForm(body: Buffer, contentType: string, fields: readonly Field[]): Promise<Pair[]> {
  return (await partsIn(body, contentType)).flatMap(({ name, fileName, chunks }): Pair[] => {
    const content = Buffer.concat(chunks);
    // What a browser sends where no file was chosen.
    if (fileName === '' && content.length === 0) return [];
    const field = fields.find((one) => one.name === name);
    try {
      return [[name, field && !takesFiles(field.type) ? native().decodeText(content) : content]];
    } catch (error) {
      throw atField(error, name);
    }
  });
}
