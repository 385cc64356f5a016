import { notScalar } from '../../core/issues/issue-template.js';
import { HOLDS } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { isBlank, isBlob, isFile, isFileList } from '../../core/values/values.js';
import { UNNAMED, uploadIn } from '../../form/uploads.js';
import { define } from '../parser-object.js';

const NOT_A_FILE = notScalar('file', 'a file');

function fileOf(value: unknown): File | undefined {
  if (isFile(value) && typeof value.name === 'string') return value;
  if (isBlob(value)) return new File([value], UNNAMED, { type: value.type });
  if (isFileList(value)) return value.length === 1 ? value[0] : undefined;
  const upload = uploadIn(value);
  if (upload === undefined) return undefined;
  const { bytes, name, type } = upload;
  return new File([bytes], typeof name === 'string' ? name : UNNAMED, {
    type: typeof type === 'string' ? type : '',
  });
}

/** Reads a `File`, a `Blob`, bytes, or an upload held in memory, as a `File`. */
export const file: Parser<File, 'optional'> = define({
  run: (value, context) => {
    const result = context.form && isBlank(value) ? undefined : fileOf(value);
    return result ?? context.fail(NOT_A_FILE, value);
  },
  expects: 'a file',
  schema: () => ({
    type: 'string',
    format: 'binary',
    contentMediaType: 'application/octet-stream',
    [HOLDS]: 'file',
  }),
});
