import { FAILED, type Context } from '../../core/call/context.js';
import type { IssueTemplate } from '../../core/issues/issue-template.js';
import { link, type KeyOrigin, type ParseFailure } from '../../core/issues/parse-failure.js';
import { failAsMissing, type Node } from '../../core/parser/node.js';
import { isPlainName, textOf } from '../../core/text/text.js';
import { isArray, isFileList, isMap } from '../../core/values/values.js';
import { blankAsNull, isRefusedBlank } from '../../form/blanks.js';
import { isIndex } from '../../form/place.js';

/** The items of an array, and the indexes the client gave them where those have gaps. */
export interface Items {
  readonly values: readonly unknown[];
  readonly indexes?: readonly string[];
}

const byNumber = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1);

/** The items of an array, or of a non-empty object whose keys are all indexes. */
export function itemsIn(value: unknown, context: Context): Items | undefined {
  // multer makes `a[4000000000]` an array of that length, so a form's holes are closed too.
  const sparse = isArray(value) && context.form && value.includes(undefined);
  if (isArray(value) && !sparse) return { values: value };
  if (isFileList(value)) return { values: Array.from(value) };
  if (!sparse && !isMap(value)) return undefined;
  const indexes = Object.keys(value);
  if (indexes.length === 0 || !indexes.every(isIndex)) return undefined;
  indexes.sort(byNumber);
  return { values: indexes.map((index): unknown => Reflect.get(value, index)), indexes };
}

/** For a form's `items[new_1]`: says which key keeps it from being an array, if that is a plain name. */
export function namingBadIndex(template: IssueTemplate, value: unknown, { form }: Context): IssueTemplate {
  const key = form && isMap(value) ? Object.keys(value).find((one) => !isIndex(one)) : undefined;
  if (key === undefined) return template;
  const shown = isPlainName(key.replace(/^-/, '')) ? `its key ${key}` : 'one of its keys';
  return {
    ...template,
    message: `${textOf(template.message)}, but ${shown} is no index`,
    quoted: `its key ${key}`,
  };
}

export function indexAt({ indexes }: Items, position: number): string | number {
  const index = indexes?.[position];
  if (index === undefined) return position;
  return Number.isSafeInteger(Number(index)) ? Number(index) : index;
}

// An index that is not the item's position is the client's invention, and may be a secret such as a card number.
export const originOf = (index: string | number, position: number): KeyOrigin =>
  index === position ? 'shape' : 'client';

/** A form's blank that the parser refuses is `null` or missing. If it were dropped, `sku[]` and `qty[]` would no longer line up. */
export function refusedItem(item: Node, value: unknown, position: number, context: Context): unknown {
  if (!isRefusedBlank(value, context)) return FAILED;
  const asNull = blankAsNull(item, context, position);
  return asNull === undefined ? failAsMissing(item, context, value) : asNull;
}

/** Reads the items. Given the `start` of the result, it goes on from the next item, which has just been refused. */
export function readItems(item: Node, items: Items, context: Context, start?: unknown[]): unknown {
  const output = start ?? [];
  const refusedAt = start?.length;
  let links: ParseFailure | undefined;
  for (let position = output.length; position < items.values.length; position++) {
    const index = indexAt(items, position);
    const value = items.values[position];
    let result =
      position === refusedAt ? FAILED : context.runChild(item, value, index, originOf(index, position));
    if (result === FAILED) result = refusedItem(item, value, position, context);
    if (result !== FAILED) {
      output.push(result);
      continue;
    }
    links = link(links, index, context.failure, originOf(index, position));
    if (context.hasEnough(links)) break;
    if (context.failure.salvage !== undefined) output.push(context.failure.salvage);
  }
  return links === undefined ? output : context.failInside(links, output);
}
