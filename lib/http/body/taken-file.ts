import { Unreadable } from '../../core/issues/unreadable.js';
import { isBlob } from '../../core/values/values.js';
import { isJsonType, keepContent } from '../../form/uploads.js';
import { safeFileName } from './disposition.js';
import { isTransferEncoded, transferDecoded } from './transfer-encoding.js';

/** An upload that other code has taken from the body. */
export interface TakenFile {
  readonly content: Blob | Uint8Array;
  readonly name: string;
  readonly type: string;
  /** Its `Content-Transfer-Encoding`, if that has not been undone. */
  readonly encoding?: unknown;
}

async function bytesOf(content: Blob | Uint8Array): Promise<Uint8Array> {
  return isBlob(content) ? new Uint8Array(await content.arrayBuffer()) : content;
}

/** The `File` that we would have made of the same part. */
export async function fileOfTaken({ content, name, type, encoding }: TakenFile): Promise<File | Unreadable> {
  let read = content;
  if (isTransferEncoded(encoding)) {
    const decoded = transferDecoded(await bytesOf(content), encoding);
    if (decoded instanceof Unreadable) return decoded;
    read = decoded;
  } else if (isJsonType(type)) read = await bytesOf(content);
  const file = new File([read], safeFileName(name), { type });
  return isBlob(read) ? file : keepContent(file, [read]);
}
