import { CallState } from '../core/call/call-state.js';
import type { Context, Run } from '../core/call/context.js';
import { pastLimit, type IssueTemplate } from '../core/issues/issue-template.js';
import { mayHoldLongNumber, parseKeepingDigits } from '../core/json/long-numbers.js';
import { JSON_TEXTS } from '../core/json/lost-digits.js';
import { jsonIn, syntaxErrorIn } from '../core/json/syntax.js';
import type { Node } from '../core/parser/node.js';
import { readsContainer, readsObject } from '../core/parser/readers.js';
import { textOf } from '../core/text/text.js';
import { textOfUpload } from './uploads.js';

// OpenAPI's default for an object in a multipart body is a part of JSON text.

// As much as a JSON body may have. The limit of multipart is meant for files, which are not parsed.
const MAX_CHARACTERS = 1024 * 1024;
const TOO_LONG = pastLimit(
  MAX_CHARACTERS,
  `is JSON in a multipart body, whose parts may have at most ${MAX_CHARACTERS} characters of it in all`,
);

/** Started for a multipart body only. A part counts each time that it is parsed. */
export const JSON_PARTS = new CallState(() => ({ characters: 0 }));

const OBJECTS = /^\s*(?:\{|\[\s*[{[\]])/;

/** The text of a field or file of a multipart body, if it starts as a JSON object does, or an array of objects or arrays. */
export function jsonInPart(part: unknown, context: Context): string | undefined {
  if (!context.form || JSON_PARTS.ifStarted(context) === undefined) return undefined;
  const text = typeof part === 'string' ? part : textOfUpload(part);
  return text !== undefined && OBJECTS.test(text) ? text : undefined;
}

/** Whether one part has all the items of an array. For plain items, it is one that looks like JSON. */
export function isJsonArrayOf(item: Node, part: unknown, context: Context): boolean {
  if (JSON_PARTS.ifStarted(context) === undefined || !readsContainer(item)) return false;
  return (readsObject(item) ? /^\s*\[/ : /^\s*\[\s*[[\]]/).test(jsonInPart(part, context) ?? '');
}

/** `undefined` for text that is not JSON, or is past the limit. */
function parsed(text: string, context: Context): unknown {
  return (JSON_PARTS.of(context).characters += text.length) > MAX_CHARACTERS ? undefined : jsonIn(text);
}

/** What a map would find in a value, for choosing between maps. */
export function asMapsSeeIt(value: unknown, context: Context): unknown {
  const text = jsonInPart(value, context);
  return text === undefined ? value : parsed(text, context);
}

/** Runs a container's `read` on what such text holds. `wrongType` is its issue for a value of another type. */
export function readJsonPart(text: string, read: Run, wrongType: IssueTemplate, context: Context): unknown {
  const value = parsed(text, context);
  if (JSON_PARTS.of(context).characters > MAX_CHARACTERS) return context.fail(TOO_LONG, text);
  if (value === undefined) {
    const message = (): string =>
      `${textOf(wrongType.message)}, but is not valid JSON: ${syntaxErrorIn(text)}`;
    return context.fail({ ...wrongType, message }, text);
  }
  // JSON has no blanks, and its long numbers keep their digits.
  const { digits } = context;
  context.form = false;
  context.digits = mayHoldLongNumber(text) ? parseKeepingDigits(text) : undefined;
  if (context.digits !== undefined) JSON_TEXTS.of(context).push(text);
  const result = read(value, context);
  context.form = true;
  context.digits = digits;
  return result;
}
