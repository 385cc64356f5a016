import { FAILED, type Run } from '../../core/call/context.js';
import { itemsAmong } from '../../core/parser/client-keys.js';
import type { Definition, Field, MapLayout } from '../../core/parser/definition.js';
import { fieldOf } from '../../core/parser/fields.js';
import { createNode, hasDefault, type Node } from '../../core/parser/node.js';
import {
  fieldsAmong,
  isCheck,
  isContainer,
  mapsAmong,
  mayBeContainer,
  readersOf,
  sureFieldsOf,
} from '../../core/parser/readers.js';
import { changed, settled, withIfAbsent } from '../../core/parser/traits.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { holdsForm } from '../../form/as-form.js';
import { mapNode } from '../containers/map.js';
import { rebuilt } from '../rebuilt.js';
import { ifBothAbsent } from './joined-defaults.js';
import { pipeNode } from './pipe.js';

// All that a side of a join knows of the other: its keys, its defaults, and what it converts a value to.

/** The parsers that may read the same value, and those of them that always do. */
interface Neighbours {
  readonly all: readonly Node[];
  readonly sure: readonly Node[];
}

/** A bare check, as in `{ n: P.id }` with `{ n: P.gte(1) }`, tests the converted value if that has its type. */
function afterConverter(check: Node, converter: Node): Node {
  const piped = pipeNode(converter, check);
  const run: Run = (value, context, name) => {
    const result = piped.run(value, context, name);
    const { failure } = context;
    if (result !== FAILED || failure.fitted) return result;
    return check.run(value, context, name) === FAILED ? context.failWith(failure) : value;
  };
  return { ...createNode({ ...piped.definition, run }), traits: check.traits };
}

class Introduction {
  private readonly numbers = new Map<Definition, number>();
  /** Lets a recursive parser come back to itself. */
  private readonly done = new Map<string, Definition>();

  /** Where both sides rename a field, the key of the later one counts. */
  constructor(private readonly isLater: boolean) {}

  node(side: Node, neighbours: Neighbours): Node {
    const { definition, traits } = side;
    if (neighbours.all.every((other) => other.definition === definition)) return side;
    const converter = isCheck(side) ? neighbours.sure.find((other) => !isCheck(other)) : undefined;
    if (converter !== undefined) return afterConverter(side, converter);
    if (!mayBeContainer(side)) return side;
    const number = (node: Node): number =>
      getOrCreate(this.numbers, node.definition, () => this.numbers.size);
    const id = [[side], neighbours.all, neighbours.sure]
      .map((nodes) => [...new Set(nodes.map(number))])
      .join(' ');
    return createNode(
      getOrCreate(this.done, id, () => this.definition(side, neighbours)),
      traits,
    );
  }

  /** The same, with a neighbour's default if it has none. */
  filled(side: Node, neighbours: Neighbours): Node {
    const node = this.node(side, neighbours);
    const filler = hasDefault(node) ? undefined : neighbours.sure.findLast(hasDefault);
    const ifAbsent = filler && ifBothAbsent(filler, side, acquainted, settled);
    return ifAbsent ? { ...node, traits: withIfAbsent(node.traits, ifAbsent) } : node;
  }

  private definition(side: Node, neighbours: Neighbours): Definition {
    const { definition } = side;
    if (definition.kind === 'map') return this.map(definition, neighbours);
    return rebuilt(definition, (part, isNext, position) =>
      isNext ? part : this.node(part, isContainer(definition) ? itemsOf(neighbours, position) : neighbours),
    );
  }

  private map(map: MapLayout, neighbours: Neighbours): Definition {
    const readers = neighbours.all.flatMap(readersOf);
    const [all, sure] = [fieldsAmong(readers), neighbours.sure.flatMap((other) => sureFieldsOf(other))];
    const fields = map.fields.map((field) => {
      const named = (others: readonly Field[]): Node[] =>
        others.filter(({ name }) => name === field.name).map(({ node }) => node);
      return this.field(field, { all: named(all), sure: named(sure) });
    });
    const rests = map.rests.map((rest) => ({ ...rest, item: this.node(rest.item, itemsOf(neighbours)) }));
    const isForm = map.isForm || neighbours.sure.some(holdsForm);
    return mapNode(fields, { ...map, isForm, rests, neighbours: [...map.neighbours, ...mapsAmong(readers)] })
      .definition;
  }

  private field(field: Field, neighbours: Neighbours): Field {
    if (neighbours.all.length === 0) return field;
    const node = this.filled(field.node, neighbours);
    const keyBy = (trait: 'sentAs' | 'spelledAs', own: string | undefined): string | undefined => {
      const key = neighbours.sure.findLast(({ traits }) => traits[trait] !== undefined)?.traits[trait];
      return this.isLater ? (own ?? key) : (key ?? own);
    };

    const traits = changed(node.traits, ({ sentAs, spelledAs }) => ({
      sentAs: keyBy('sentAs', sentAs),
      spelledAs: keyBy('spelledAs', spelledAs),
    }));
    return fieldOf(field.name, { ...node, traits });
  }
}

function itemsOf({ all, sure }: Neighbours, position?: number): Neighbours {
  const collections = sure
    .map(({ definition }) => definition)
    .filter(({ kind }) => kind !== 'map' && (kind !== 'tuple' || position !== undefined));
  return { all: itemsAmong(all.flatMap(readersOf), position), sure: itemsAmong(collections, position) };
}

export function acquainted(left: Node, right: Node): readonly [Node, Node] {
  return [
    new Introduction(false).filled(left, { all: [right], sure: [right] }),
    new Introduction(true).filled(right, { all: [left], sure: [left] }),
  ];
}
