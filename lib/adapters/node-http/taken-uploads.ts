import { openAsBlob } from 'node:fs';
import { getOrCreate } from '../../core/values/get-or-create.js';
import {
  fieldsIn,
  isArray,
  isMap,
  isObject,
  isPlainObject,
  ownValue,
  putOwn,
  type Fields,
} from '../../core/values/values.js';
import { decode, fromByteText, UTF_8 } from '../../form/charset.js';
import { bracketSteps } from '../../form/keys.js';
import { MAX_LEVELS } from '../../form/limits.js';
import { uploadIn } from '../../form/uploads.js';
import { tooLarge } from '../../http/body/body-errors.js';
import { fileOfTaken } from '../../http/body/taken-file.js';
import { snapshotOf } from '../../http/request/snapshot.js';

/** Where upload middleware leaves the fields and the files. */
export interface UploadHolder {
  readonly body?: unknown;
  readonly file?: unknown;
  readonly files?: unknown;
}

/** busboy reads names as Latin-1 by default, though clients send UTF-8. */
function repaired(name: unknown): string {
  return typeof name === 'string' ? (decode(fromByteText(name), UTF_8) ?? name) : '';
}

/** An upload of multer, of express-fileupload, or of koa-body, which leaves formidable's. */
function isUpload(value: unknown): value is Fields {
  return (
    isMap(value) &&
    (typeof value.fieldname === 'string' ||
      typeof value.mv === 'function' ||
      typeof value.filepath === 'string')
  );
}

/** Each upload with the name of its field. Only multer's know theirs: the others are kept under it. */
function uploadsIn(value: unknown, key: string, level: number): [name: string, upload: Fields][] {
  if (isUpload(value)) return [[typeof value.fieldname === 'string' ? value.fieldname : key, value]];
  if (!isObject(value) || level > MAX_LEVELS) return [];
  return Object.entries(value).flatMap(([step, inner]) => {
    const isRepeat = isArray(value) && isUpload(inner);
    return uploadsIn(inner, isRepeat ? key : key === '' ? step : `${key}[${step}]`, level + 1);
  });
}

/** Gives `undefined` for a storage engine that keeps the bytes elsewhere. */
async function fileOfUpload(upload: Fields): Promise<unknown> {
  if (upload.truncated === true) throw tooLarge(undefined);
  const path = [upload.path, upload.tempFilePath, upload.filepath].find(
    (one) => typeof one === 'string' && one !== '',
  );
  const content = uploadIn(upload)?.bytes ?? (typeof path === 'string' ? await openAsBlob(path) : undefined);
  const { originalname, originalFilename, name, mimetype, encoding } = upload;
  const type = typeof mimetype === 'string' ? mimetype : '';
  return (
    content &&
    fileOfTaken({ content, name: repaired(originalname ?? originalFilename ?? name), type, encoding })
  );
}

// A later call gets the same `File`, though the application may have moved the upload since.
const filesByUpload = new WeakMap<object, Promise<unknown>>();

/** multer has expanded the brackets of text fields. This spells them again, so that a file can join them. */
function unexpand(form: Fields, key: string, value: unknown, level: number): void {
  const isNested = isPlainObject(value) || (isArray(value) && Object.values(value).some(isPlainObject));
  if (!isNested || level > MAX_LEVELS) putOwn(form, key, value);
  else for (const [step, inner] of Object.entries(value)) unexpand(form, `${key}[${step}]`, inner, level + 1);
}

/** The body with the uploads that middleware has put in memory or on disk, as `File`s. */
export async function withUploads({ body, file, files }: UploadHolder): Promise<Fields> {
  const byName = new Map<string, unknown[]>();
  // All is taken before the first wait, during which a handler may edit the fields or move a file.
  const fields = fieldsIn(snapshotOf(body));
  const taken = [...uploadsIn(file, '', 0), ...uploadsIn(files, '', 0)].map(
    async ([name, upload]) =>
      [name, await getOrCreate(filesByUpload, upload, () => fileOfUpload(upload))] as const,
  );
  for (const [name, converted] of await Promise.all(taken))
    if (converted !== undefined) getOrCreate(byName, repaired(name), (): unknown[] => []).push(converted);
  const joined = new Set(Array.from(byName.keys(), (name) => bracketSteps(name)[0]));
  const form: Fields = {};
  for (const [sent, value] of Object.entries(fields)) {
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
