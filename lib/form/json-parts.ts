import { CallState } from '../core/call-state.js';
import type { Context, Run } from '../core/context.js';
import { pastLimit, type IssueTemplate } from '../core/issues/issue-template.js';
import { mayHoldLongNumber, parseKeepingDigits } from '../core/json/long-numbers.js';
import { JSON_TEXTS } from '../core/json/lost-digits.js';
import { syntaxErrorIn } from '../core/json/syntax.js';
import type { Node } from '../core/node.js';
import { readsObject } from '../core/readers.js';
import { textOf } from '../core/text.js';
import { textOfUpload } from './uploads.js';

// OpenAPI's default for an object in a multipart body is a part of JSON text.

// As much as a JSON body may have. The limit of multipart is meant for files, which are not parsed.
const MAX_CHARACTERS = 1024 * 1024;
const TOO_LONG = pastLimit(
  MAX_CHARACTERS,
  `is JSON in a multipart body, whose parts may have at most ${MAX_CHARACTERS} characters of it in all`,
);

/** Started for a multipart body only. The branches of an `or` read one part in turn, and it counts once. */
export const JSON_PARTS = new CallState(() => ({ characters: 0, counted: new Set<unknown>() }));

const OBJECTS = /^\s*(?:\{|\[\s*[{\]])/;

/** The text of a field or file of a multipart body, if it starts as a JSON object or an array of them does. */
export function jsonInPart(part: unknown, context: Context): string | undefined {
  if (!context.form || JSON_PARTS.ifStarted(context) === undefined) return undefined;
  const text = typeof part === 'string' ? part : textOfUpload(part);
  return text !== undefined && OBJECTS.test(text) ? text : undefined;
}

/** Whether one part has all the objects of an array. For other items, it is an item that looks like JSON. */
export function isJsonArrayOf(item: Node, part: unknown, context: Context): boolean {
  const mayBe = JSON_PARTS.ifStarted(context) !== undefined && readsObject(item);
  return mayBe && jsonInPart(part, context)?.trimStart().startsWith('[') === true;
}

/** Runs a container's `read` on what such text holds. `wrongType` is its issue for a value of another type. */
export function readJsonPart(text: string, read: Run, wrongType: IssueTemplate, context: Context): unknown {
  const parts = JSON_PARTS.of(context);
  if (!parts.counted.has(text)) parts.characters += text.length;
  if (parts.characters > MAX_CHARACTERS) return context.fail(TOO_LONG, text);
  parts.counted.add(text);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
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
