import type { MemberCode } from './member-code.js';
import type { Span } from './tokens.js';

/** A value that the code puts under a key. */
export interface KeyedValue {
  readonly key: string;
  readonly value: Span;
  /** `listener` is for a key that a call is given, as in `on('hit', …)`. */
  readonly place: 'ownField' | 'otherField' | 'literal' | 'listener' | 'list';
}

const ASSIGNED_PROPERTY = '_ . _ ^ =';
const LITERAL_PROPERTY = '{|, _ ^ :';
/** The comma before the key, and the key, in a lowered field's `define(this, 'key', …)`. */
const KEY_ARGUMENT = '_ _ ^ ,';
const LIST_ADDITION = '. _ . push|unshift|add ^ (';
const MAP_ADDITION = '. _ . set ^ (';

/** What the sign at this token, such as `=` or `:`, puts under a key. */
function keyedAt(code: MemberCode, sign: number): KeyedValue | undefined {
  const { tokens } = code;
  const keyed = (
    name: number,
    place: KeyedValue['place'],
    from = sign + 1,
  ): KeyedValue | undefined => {
    const key = tokens.keyAt(name);
    return key === undefined ? undefined : { key, place, value: tokens.valueAt(from) };
  };
  if (code.scopeAt(sign)?.from === sign && tokens.at(sign) === '=')
    return keyed(sign - 1, 'ownField');
  const [holder, name] = tokens.match(sign, ASSIGNED_PROPERTY) ?? [];
  if (holder && name) {
    // A minifier writes `(self = Base.call(this) || this).key = …`.
    const isOwn = code.isInstance(tokens.at(holder) === '(' ? holder + 1 : holder);
    return keyed(name, isOwn ? 'ownField' : 'otherField');
  }
  if (tokens.at(sign) === ',' && tokens.typeAt(sign - 1) === 'string') {
    const call = tokens.encloser(sign);
    const target = tokens.expressionAt(call + 1);
    const isSecond = tokens.at(call) === '(' && tokens.match(sign, KEY_ARGUMENT)?.[0] === target.to;
    const isOwn = isSecond && code.mentionsInstance(target);
    return keyed(sign - 1, isOwn ? 'ownField' : 'listener');
  }
  const [list] = tokens.match(sign, LIST_ADDITION) ?? [];
  if (list) return keyed(list, 'list');
  const [map] = tokens.match(sign, MAP_ADDITION) ?? [];
  if (map) return keyed(map, 'list', tokens.itemsIn(sign).at(-1)?.from);
  const [key] = tokens.match(sign, LITERAL_PROPERTY) ?? [];
  // The descriptor of `Object.defineProperty(this, 'key', { value: … })` stands for its value.
  const described = key && tokens.at(key) === 'value' && keyedAt(code, tokens.encloser(key) - 1);
  const entry = key ? keyed(key, 'literal') : undefined;
  if (!entry || !described) return entry;
  return {
    ...entry,
    key: described.key,
    place: described.place === 'ownField' ? 'ownField' : 'literal',
  };
}

export function keyedValuesIn(code: MemberCode): KeyedValue[] {
  return code.tokens
    .find((index) => /^[=:,(]$/.test(code.tokens.at(index)) && code.roleAt(index) !== 'static')
    .flatMap((sign) => keyedAt(code, sign) ?? []);
}
