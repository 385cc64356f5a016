import type { Definition } from '../core/parser/definition.js';
import type { Node } from '../core/parser/node.js';
import {
  fieldsAmong,
  isContainer,
  isOpen,
  isSequence,
  itemsAmong,
  readersOf,
} from '../core/parser/readers.js';
import { getOrCreate } from '../core/values/get-or-create.js';

const INDEX = /^(?:0|[1-9]\d*)$/;

export function isIndex(key: string): boolean {
  return INDEX.test(key);
}

/** A place in a shape, which tells how the key of a form goes on from there. It lasts for one call. */
export class Place {
  readonly isContainer: boolean;
  readonly isRecord: boolean;
  readonly isArray: boolean;
  /** The length of the longest declared key, so that a client's long key need not be looked up. */
  readonly longestKey: number = 0;
  private readonly longestTuple: number;
  private readonly readers: readonly Definition[];
  private readonly fields = new Map<string, Node[]>();
  private readonly children = new Map<string | boolean, Place>();

  constructor(
    nodes: readonly Node[],
    /** Lets a recursive shape come back to a place. */
    private readonly known = new Map<Definition | undefined, Place>(),
  ) {
    const readers = (this.readers = [...new Set(nodes.flatMap(readersOf))]);
    this.isContainer = readers.some(isContainer);
    this.isRecord = readers.some(isOpen);
    this.isArray = readers.some(isSequence);
    this.longestTuple = readers.reduce(
      (most, one) => Math.max(most, one.kind === 'tuple' ? one.items.length : 0),
      0,
    );
    for (const { key, node } of fieldsAmong(readers)) {
      getOrCreate(this.fields, key, (): Node[] => []).push(node);
      this.longestKey = Math.max(this.longestKey, key.length);
    }
  }

  /** Where text is split here, if only lists with one separator read it. */
  get separator(): string | undefined {
    const separators = new Set(
      this.readers.map((reader) => (reader.kind === 'array' ? reader.separator : undefined)),
    );
    return separators.size === 1 ? [...separators][0] : undefined;
  }

  /** Whether one value here is surely an array of one. */
  get readsOnlyArrays(): boolean {
    return (
      this.isArray &&
      this.readers.every((reader) => reader.kind === 'array' && reader.separator === undefined)
    );
  }

  declares(key: string): boolean {
    return key.length <= this.longestKey && this.fields.has(key);
  }

  /** The place under a key. The empty step of `a[]` leads to an item. */
  child(step: string): Place {
    const isDeclared = this.declares(step);
    const isItem = this.isArray && (step === '' || isIndex(step));
    const position = isItem && step !== '' ? Number(step) : undefined;
    const isInTuple = position !== undefined && position < this.longestTuple;
    // All keys that are not declared lead to one of two places.
    return getOrCreate(this.children, isDeclared || isInTuple ? step : isItem, () => {
      const items = this.readers.flatMap((reader) => {
        if (reader.kind === 'map') return isDeclared ? [] : reader.rests.map(({ item }) => item);
        if (reader.kind === 'tuple')
          return isItem ? itemsAmong([reader], isInTuple ? position : undefined) : [];
        return reader.kind === 'record' || (reader.kind === 'array' && isItem) ? reader.item : [];
      });
      const nodes = [...(this.fields.get(step) ?? []), ...items];
      const create = (): Place => new Place(nodes, this.known);
      return nodes.length > 1 ? create() : getOrCreate(this.known, nodes[0]?.definition, create);
    });
  }

  at(steps: readonly string[]): Place {
    return steps.reduce<Place>((place, step) => place.child(step), this);
  }
}
