import type { MemberCode } from './member-code.js';
import type { Span } from './tokens.js';

/*
 * A *store* is a WeakMap or WeakSet outside the class, in which the constructor files the instance.
 * People write `store.set(this, …)`. Compilers lower `#private` to that, or to `add(this, store)`.
 */

interface StoreWrite {
  readonly store: string;
  /** The function that files the instance, where the code does not show what that function does. */
  readonly helper?: string;
}

/** An inlined helper chooses between `add` and `set`, and one of them always runs. */
const INLINED_CHOICE = 'instanceof WeakSet ? _ . _ ^ (';
const GUARDED = ['&&|?|:|else ^', 'if _ ^'];
const OWN_CALL = '_ . _ (';
const WHOLE_STATEMENT = '{|;|} _ ^ _ ;|}';
/** The ways for a method to reach a store that it does not name. */
const LOOK_UP = ['_ ( this ) .', '} = ^ _ ( this )'];
const MOVED_BODY = '{ return ^ _ . apply ( this , arguments';
const DECORATED_ACCESSOR = 'get _ ( ) { return ^ _ ( this , _ ) ;|}';

/** The name, from outside the class, that an expression stands for. */
function outerName(code: MemberCode, span: Span, hops = 0): string | undefined {
  const { tokens } = code;
  const { from, to } = span;
  if (!code.isReference(from) || hops > 4) return undefined;
  const variable = code.variableAt(from);
  // A static field, `Class.store`.
  const isStatic = tokens.match(from, '_ . _')?.[1] === to - 1;
  const isClassName =
    variable && tokens.match(variable.declaration, 'function ^') && !variable.owner.parent;
  if (isStatic && (!variable || isClassName)) return tokens.textOf(span);
  // A minifier that inlines a helper turns its arguments into assignments.
  const [, assigned] = tokens.match(from, '_ = _') ?? [];
  if (assigned) return outerName(code, { from: assigned, to }, hops + 1);
  if (to !== from + 1) return undefined;
  const value = variable?.values.findLast((given) => given.to <= from);
  return variable ? value && outerName(code, value, hops + 1) : tokens.at(from);
}

/** The store in `store.method(…)`, given the method's token. */
function storeBefore(code: MemberCode, method: number): string | undefined {
  const { tokens } = code;
  const [last] = tokens.match(method, '_ .|?. ^ _ (') ?? [];
  if (last === undefined || tokens.opensArguments(last)) return undefined;
  if (tokens.typeAt(last) === 'privateName') return tokens.at(last);
  const value =
    tokens.at(last) === '('
      ? tokens.itemsIn(last).at(-1)
      : { from: tokens.pathStart(last), to: last + 1 };
  return value && outerName(code, value);
}

/** Whether a call may be skipped, in which case the methods must expect instances without an entry. */
function isConditional(code: MemberCode, call: number): boolean {
  const { tokens } = code;
  if (tokens.match(call, INLINED_CHOICE)) return false;
  const start = code.scopeAt(call)?.parameters.to ?? 0;
  for (let outer = call; outer > start; outer = tokens.encloser(outer)) {
    for (let place = outer; place - 1 > tokens.encloser(outer); place = tokens.partner(place - 1)) {
      if (GUARDED.some((pattern) => tokens.match(place, pattern))) return true;
      if (tokens.match(place, ',|;|} ^') || tokens.followsOmittedSemicolon(place)) break;
    }
  }
  return false;
}

/** What a call calls: a name, a dotted name, or the text of a function that is written in place. */
function calleeOf(code: MemberCode, call: number): string {
  const { tokens } = code;
  const from = tokens.match(call, '} ^')
    ? code.scopeAt(call - 1)?.from
    : tokens.pathStart(call - 1);
  return tokens.opensArguments(call) ? tokens.textOf({ from: from ?? call, to: call }) : '';
}

/** By its name, by having none that is longer than a minifier's, or by its body. */
function mayBeLoweringHelper(callee: string): boolean {
  if (callee.includes('{')) return /\.(set|add)\(/.test(callee);
  return /private/i.test(callee) || !/[\w$]{4}/.test(callee);
}

function writeAt(code: MemberCode, call: number): StoreWrite[] {
  const { tokens } = code;
  const [first, second, ...rest] = tokens.itemsIn(call);
  if (!first) return [];
  // Such as `add(self = Base.call(this), store)`, with or without a check around it.
  const assigned = [first.from, tokens.partner(first.to - 1) + 1].map(
    (place) => tokens.match(place, '_ =')?.[0],
  );
  const isInstance = code.isInstanceItself(first) || assigned.some((name) => code.isInstance(name));
  if (!isInstance || isConditional(code, call)) return [];
  const isDirect = tokens.match(call, '.|?. set|add ^');
  const store = isDirect
    ? storeBefore(code, call - 1)
    : second && rest.length < 2 && outerName(code, second);
  if (store === 'Reflect') return [];
  if (!store || isDirect) return store ? [{ store }] : [];
  const helper = calleeOf(code, call);
  if (store.includes('.') || !mayBeLoweringHelper(helper)) return [];
  return [helper.includes('{') ? { store } : { store, helper }];
}

/** The names of the methods that the constructor always calls. */
function initializersIn(code: MemberCode): string[] {
  return code.tokens
    .find((index) => code.isInstance(index) && code.roleAt(index) === 'construction')
    .filter((index) => !code.scopeAt(index)?.parent && !isConditional(code, index))
    .flatMap((index) => code.tokens.match(index, OWN_CALL)?.slice(1) ?? [])
    .map((name) => code.tokens.at(name));
}

/** Whether a token may run on a copy: it is in a method, or in a function that outlives the constructor. */
function runsLater(code: MemberCode, index: number): boolean {
  const scope = code.scopeAt(index);
  if (code.roleAt(index) !== 'construction') return !!scope && scope.sort !== 'field';
  return !!scope?.parent && code.tokens.at(scope.to) !== '(';
}

function readsStore(code: MemberCode, index: number, { store, helper }: StoreWrite): boolean {
  const { tokens } = code;
  const [, fallback] = tokens.match(index, 'get _ ?? _') ?? [];
  // A cache, whose entry the method can work out again.
  if (fallback && code.mentionsInstance(tokens.expressionAt(fallback))) return false;
  if (tokens.match(index, 'get|has')) return storeBefore(code, index) === store;
  if (!code.isOuter(index)) return false;
  const unnamedReads = [
    MOVED_BODY,
    ...(helper ? [] : LOOK_UP),
    ...(code.role ? [DECORATED_ACCESSOR] : []),
  ];
  if (code.roleAt(index) === 'method' && unnamedReads.some((read) => tokens.match(index, read)))
    return true;
  if (tokens.at(index) !== store || !tokens.match(index, '(|,|= ^ _ ,|)|;')) return false;
  const call = tokens.encloser(index);
  const callee = calleeOf(code, call);
  if (helper === undefined) return !/from|size/.test(callee);
  // The same call again, as in `assign(this, defaults)`, is no look-up.
  if (callee === helper || callee === '' || /private/i.test(helper)) return callee !== helper;
  // A look-up gives a value, or writes one. `untrack(this, list);` does neither.
  const usesValue = !tokens.match(call, WHOLE_STATEMENT) || tokens.itemsIn(call).length > 2;
  return usesValue && (callee.includes('{') || mayBeLoweringHelper(callee));
}

/** Whether a class's constructor files the instance in a store that its other code reads. */
export function filesInstanceInStore(codes: readonly MemberCode[]): boolean {
  const initializers: unknown[] = codes.flatMap(initializersIn);
  const writes = codes.flatMap((code) => {
    const isInConstruction = (call: number): boolean =>
      code.scopeAt(call) === code.memberAt(call) &&
      (code.roleAt(call) === 'construction' ||
        initializers.includes(code.name ?? code.scopeAt(call)?.name));
    const calls = code.tokens.find(
      (index) => code.tokens.opensArguments(index) && isInConstruction(index),
    );
    return calls.flatMap((call) => writeAt(code, call));
  });
  return writes.some((write) =>
    codes.some((code) =>
      code.tokens.some((index) => runsLater(code, index) && readsStore(code, index, write)),
    ),
  );
}
