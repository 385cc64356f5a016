import { openAsBlob } from 'node:fs';
import { isArray, isBytes, isMap, putOwn, type Fields } from '../../core/values/values.js';
import { UNNAMED } from '../../form/uploads.js';
import { bodyIsGone, tooLarge } from '../../http/body/body-errors.js';
import { fileOfTaken } from '../../http/body/taken-file.js';

/** What @fastify/multipart leaves on a request. */
export interface Taken {
  readonly body?: unknown;
  readonly savedRequestFiles?: readonly Fields[] | null;
}

async function takenContent(part: Fields, saved: readonly Fields[]): Promise<Blob | Uint8Array> {
  if (isBytes(part._buf)) return part._buf;
  const path = saved.find(({ file }) => file === part.file)?.filepath;
  if (typeof path !== 'string') throw bodyIsGone();
  return openAsBlob(path);
}

async function valueOf(part: unknown, fields: Fields, saved: readonly Fields[]): Promise<unknown> {
  // With attachFieldsToBody: 'keyValues' a file is only its bytes, and an empty one is an input left empty.
  if (isBytes(part)) return fileOfTaken({ content: part, name: part.length === 0 ? '' : UNNAMED, type: '' });
  // A real part points back to the object that holds it, which no JSON in a field can.
  if (!isMap(part) || part.fields !== fields) return part;
  if (part.valueTruncated === true || (isMap(part.file) && part.file.truncated === true))
    throw tooLarge(undefined);
  if (part.type !== 'file' || 'value' in part) return part.value;
  const { filename, mimetype, encoding } = part;
  const name = typeof filename === 'string' ? filename : '';
  return fileOfTaken({ content: await takenContent(part, saved), name, type: String(mimetype), encoding });
}

/** The fields and `File`s of a body that @fastify/multipart has attached to the request or saved to disk. */
export async function takenParts({ body, savedRequestFiles }: Taken, isEmpty: boolean): Promise<Fields> {
  const saved = savedRequestFiles ?? [];
  const fields = body ?? saved[0]?.fields;
  if (fields === undefined && isEmpty) return {};
  if (!isMap(fields)) throw bodyIsGone();
  const form: Fields = {};
  for (const [name, sent] of Object.entries(fields)) {
    const read = (part: unknown): Promise<unknown> => valueOf(part, fields, saved);
    putOwn(form, name, await (isArray(sent) ? Promise.all(sent.map(read)) : read(sent)));
  }
  return form;
}
