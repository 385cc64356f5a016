import type { PendingIssue } from '../core/issues/pending-issue.js';
import { Mark } from '../core/parser/marks.js';
import { BARE_CODE, BIRTH } from '../core/secrets/secret-names.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { isArray, isMap, isObject, type Fields } from '../core/values/values.js';
import { isSecretKey, MAX_KEY_SEARCHED, namesAlong } from './redaction.js';

const VALUE_KEY = /val(?:ue)?s?$/i;
const NAME_KEY = /name|key|field|path/i;
// Beside any other key than a value's, only these count: `{ name: 'Keyboard', price }` has no secret.
const PLAINLY_SECRET = /passw|secret|token|api.?key|credential|birth/i;
const MAX_NAME_LENGTH = 100;

/** The keys of an object that hold the name of a secret, and those of them that plainly do. */
interface Names {
  readonly any: readonly string[];
  readonly plain: readonly string[];
}

/** Finds the values of one call that their surroundings give away as private. */
class Surroundings {
  /** Kept, since a hundred issues may lie in one large object. */
  private readonly names = new Map<object, Names>();

  constructor(private readonly redact: readonly (string | RegExp)[]) {}

  isPrivate(pending: PendingIssue): boolean {
    const {
      issue: { path },
      root,
      received,
    } = pending;
    const keys = path.map((key) => String(key).slice(0, MAX_KEY_SEARCHED));
    const names = [...keys, ...namesAlong(pending)];
    if (names.some((name) => BIRTH.test(name))) return true;
    if (
      !isObject(received) &&
      /^\D{0,8}(?:\d\D{0,2}){4}/.test(String(received)) &&
      names.some((name) => BARE_CODE.test(name))
    )
      return true;
    let holder = root;
    for (const key of keys) {
      if (!isObject(holder)) return false;
      if (this.isBesideSecretName(holder, key)) return true;
      holder = Reflect.get(holder, key);
    }
    return false;
  }

  /** As in `{ name: 'DB_PASSWORD', value }` and `['DB_PASSWORD', value]`. */
  private isBesideSecretName(holder: object, key: string): boolean {
    if (isArray(holder)) return holder.length === 2 && key === '1' && this.isPrivateName(holder[0]);
    if (!isMap(holder)) return false;
    const { any, plain } = getOrCreate(this.names, holder, () => this.namesIn(holder));
    return (VALUE_KEY.test(key) ? any : plain).some((other) => other !== key);
  }

  private namesIn(fields: Fields): Names {
    const any = Object.keys(fields).filter((key) => this.isPrivateName(fields[key]));
    return {
      any,
      plain: any.filter((key) => NAME_KEY.test(key) && PLAINLY_SECRET.test(String(fields[key]))),
    };
  }

  private isPrivateName(value: unknown): boolean {
    if (typeof value !== 'string' || value.length > MAX_NAME_LENGTH) return false;
    return isSecretKey(value, this.redact) || BIRTH.test(value);
  }
}

/** The issues, with those marked as secret that are under a key about birth, or beside a secret's name. */
export function withPrivateMarked(
  pending: readonly PendingIssue[],
  redact: readonly (string | RegExp)[],
): PendingIssue[] {
  const surroundings = new Surroundings(redact);
  return pending.map((one) => {
    try {
      if (!surroundings.isPrivate(one)) return one;
    } catch {
      // A getter or proxy may throw on any look at it, and then nothing is known.
    }
    return { ...one, marks: one.marks | Mark.sensitive | Mark.opaque };
  });
}
