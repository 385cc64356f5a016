import { openAsBlob } from 'node:fs';
import { getOrCreate } from '../../core/get-or-create.js';
import { isArray, isMap, isPlainObject, ownValue, putOwn, type Fields } from '../../core/values.js';
import { decode, fromByteText, UTF_8 } from '../../form/charset.js';
import { stepsOf } from '../../form/keys.js';
import { MAX_LEVELS } from '../../form/limits.js';
import { uploadIn } from '../../form/uploads.js';

/** Where body parsers and multer leave their results. A client cannot write to `file` or `files`. */
export interface Parsed {
  readonly body?: unknown;
  readonly file?: unknown;
  readonly files?: unknown;
}

/** multer reads names as Latin-1 by default, though clients send UTF-8. */
function repaired(name: unknown): string {
  return typeof name === 'string' ? (decode(fromByteText(name), UTF_8) ?? name) : '';
}

/** Gives `undefined` for a storage engine that keeps the bytes elsewhere. */
async function fileOf(upload: Fields): Promise<File | undefined> {
  const { path, originalname, mimetype } = upload;
  const content = uploadIn(upload)?.bytes ?? (typeof path === 'string' ? await openAsBlob(path) : undefined);
  return (
    content &&
    new File([content], repaired(originalname), { type: typeof mimetype === 'string' ? mimetype : '' })
  );
}

/** multer has expanded the brackets of text fields. This spells them again, so that a file can join them. */
function unexpand(form: Fields, key: string, value: unknown, level: number): void {
  const isNested = isPlainObject(value) || (isArray(value) && Object.values(value).some(isPlainObject));
  if (!isNested || level > MAX_LEVELS) putOwn(form, key, value);
  else for (const [step, inner] of Object.entries(value)) unexpand(form, `${key}[${step}]`, inner, level + 1);
}

/** The body with the uploads of multer's memory or disk storage in it, as `File`s. */
export async function withUploads({ body, file, files }: Parsed): Promise<unknown> {
  if (!isMap(body)) return body;
  const uploads = [file, isMap(files) ? Object.values(files) : files]
    .flat(2)
    .filter(isMap)
    .filter(({ fieldname }) => typeof fieldname === 'string');

  const byName = new Map<string, File[]>();
  for (const upload of uploads) {
    const name = repaired(upload.fieldname);
    const converted = await fileOf(upload);
    if (converted !== undefined) getOrCreate(byName, name, (): File[] => []).push(converted);
  }
  const joined = new Set(Array.from(byName.keys(), (name) => stepsOf(name)[0]));
  const form: Fields = {};
  for (const [sent, value] of Object.entries(body)) {
    const key = repaired(sent);
    if (joined.has(key)) unexpand(form, key, value, 0);
    else putOwn(form, key, value);
  }
  for (const [name, added] of byName) {
    const values = [ownValue(form, name) ?? [], added].flat();
    putOwn(form, name, values.length === 1 ? values[0] : values);
  }
  return form;
}
