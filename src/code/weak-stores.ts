import type { MemberCode } from './member-code.js';
import type { Routine } from './routines.js';
import type { Span } from './tokens.js';

/*
 * A *store* is a WeakMap or WeakSet outside the class, in which the constructor files the instance.
 * People write `store.set(this, …)`. Compilers lower `#private` to that, or to `add(this, store)`.
 */

interface Filing {
  readonly store: string;
  /** The function that files the instance, where the code does not show what that function does. */
  readonly helper?: string;
}

/** The name, from outside the class, that an expression stands for. */
function outerName(code: MemberCode, span: Span, hops = 0): string | undefined {
  const { tokens } = code;
  const { from, to } = span;
  if (!code.isReference(from)) return undefined;
  const variable = code.variableAt(from);
  // A static field, `Class.store`.
  const isStatic = to === from + 3 && tokens.at(from + 1) === '.';
  if (isStatic && (!variable || variable.routine === code.memberAt(from))) {
    return variable?.isParameter ? undefined : tokens.textOf(span);
  }
  // A minifier that inlines a helper turns its arguments into assignments.
  if (tokens.at(from + 1) === '=') return outerName(code, { from: from + 2, to }, hops + 1);
  if (to !== from + 1) return undefined;
  if (!variable) return tokens.at(from);
  const value = variable.values.findLast((given) => given.to <= from);
  return value && hops < 4 ? outerName(code, value, hops + 1) : undefined;
}

/** The store in `store.method(…)`, given the method's token. */
function storeBefore(code: MemberCode, method: number): string | undefined {
  const { tokens } = code;
  const last = method - 2;
  if (!tokens.followsDot(method) || tokens.at(method + 1) !== '(') return undefined;
  if (tokens.at(last) === ')') {
    const group = tokens.partner(last);
    const value = tokens.opensArguments(group) ? undefined : tokens.itemsIn(group).at(-1);
    return value && outerName(code, value);
  }
  if (tokens.typeAt(last) === 'privateName') return tokens.at(last);
  return outerName(code, { from: tokens.followsDot(last) ? last - 2 : last, to: last + 1 });
}

/** Whether a call may be skipped, in which case the methods must expect instances without an entry. */
function isConditional(code: MemberCode, call: number): boolean {
  const { tokens } = code;
  const { parameters } = code.routineAt(call) as Routine;
  // An inlined helper chooses between `add` and `set`, and one of them always runs.
  if (tokens.reads(call - 6, 'instanceof', 'WeakSet', '?')) return false;
  const isGuard = (close: number): boolean =>
    tokens.at(close) === ')' && tokens.at(tokens.partner(close) - 1) === 'if';
  for (let place = call; place > parameters.to; place = tokens.encloser(place)) {
    for (
      let before = place - 1;
      before > tokens.encloser(place);
      before = tokens.partner(before) - 1
    ) {
      const value = tokens.at(before);
      if (['&&', '?', ':', 'else'].includes(value) || isGuard(before)) return true;
      const endsStatement = tokens.list[before + 1]?.startsLine && tokens.endsOperand(before);
      if (value === ',' || value === ';' || value === '}' || endsStatement) break;
    }
  }
  return false;
}

/** What a call calls: a name, a dotted name, or the text of a function that is written in place. */
function calleeOf({ tokens }: MemberCode, call: number): string {
  let from = tokens.partner(call - 1);
  if (tokens.at(call - 1) === '}') from = tokens.partner(from - 1) - 1;
  while (tokens.followsDot(from)) from -= 2;
  return tokens.textOf({ from, to: call });
}

/** By its name, by having none that is longer than a minifier's, or by its body. */
function mayBeLoweringHelper(callee: string): boolean {
  if (callee.includes('{')) return /\.(set|add)\(/.test(callee);
  return /private/i.test(callee) || !/[\w$]{4}/.test(callee);
}

function isInstanceArgument(code: MemberCode, span: Span | undefined): boolean {
  if (!span) return false;
  // Such as `add(self = Base.call(this), store)`.
  const assigned = code.tokens.at(span.from + 1) === '=' && code.isInstance(span.from);
  const end = code.tokens.partner(span.to - 1);
  const isInside = code.tokens.at(end + 2) === '=' && code.isInstance(end + 1);
  return assigned || isInside || code.isInstanceItself(span);
}

function filingAt(code: MemberCode, call: number): Filing | undefined {
  const { tokens } = code;
  const [first, second, ...rest] = tokens.itemsIn(call);
  if (!isInstanceArgument(code, first) || isConditional(code, call)) return undefined;
  if (tokens.followsDot(call - 1) && ['set', 'add'].includes(tokens.at(call - 1))) {
    const store = storeBefore(code, call - 1);
    return store === undefined ? undefined : { store };
  }
  const store = second && rest.length < 2 ? outerName(code, second) : undefined;
  const helper = calleeOf(code, call);
  if (store === undefined || store.includes('.') || !mayBeLoweringHelper(helper)) return undefined;
  return helper.includes('{') ? { store } : { store, helper };
}

function filingsIn(code: MemberCode, initializers: ReadonlySet<unknown>): Filing[] {
  const isInConstruction = (call: number): boolean => {
    const member = code.routineAt(call);
    if (!member || member.parent) return false;
    return code.roleOf(member) === 'construction' || initializers.has(code.nameOf(member));
  };
  return code.tokens
    .find((index) => code.tokens.opensArguments(index) && isInConstruction(index))
    .flatMap((call) => filingAt(code, call) ?? []);
}

/** The methods that the constructor calls. */
function initializersIn(code: MemberCode): string[] {
  const { tokens } = code;
  const isCall = (index: number): boolean =>
    tokens.at(index + 1) === '.' &&
    tokens.at(index + 3) === '(' &&
    code.isInstance(index) &&
    code.routineAt(index) === code.memberAt(index) &&
    code.roleAt(index) === 'construction' &&
    !isConditional(code, index);
  return tokens.find(isCall).map((index) => tokens.at(index + 2));
}

/** Whether a token may run on a copy: it is in a method, or in a function that outlives the constructor. */
function runsLater(code: MemberCode, index: number): boolean {
  const routine = code.routineAt(index);
  if (!routine) return false;
  if (code.roleAt(index) !== 'construction') return routine.sort !== 'field';
  return !!routine.parent && code.tokens.at(routine.to) !== '(';
}

function readsStore(code: MemberCode, { store, helper }: Filing): boolean {
  const { tokens } = code;
  const isRead = (index: number): boolean => {
    if (['get', 'has'].includes(tokens.at(index))) return storeBefore(code, index) === store;
    if (tokens.at(index) !== store || !code.isReference(index) || code.variableAt(index))
      return false;
    const isBare =
      ['(', ',', '='].includes(tokens.at(index - 1)) && /^[,);]$/.test(tokens.at(index + 1));
    const call = tokens.encloser(index);
    if (!isBare || helper === undefined) return isBare && !/from|size/.test(calleeOf(code, call));
    // The same call again, as in `assign(this, defaults)`, is no look-up.
    const callee = tokens.opensArguments(call) ? calleeOf(code, call) : '';
    if (callee === helper) return false;
    if (/private/i.test(helper) || callee === '') return true;
    return (callee.includes('{') || mayBeLoweringHelper(callee)) && isValueUsed(code, call);
  };
  return tokens.find((index) => isRead(index) && runsLater(code, index)).length > 0;
}

/** A look-up gives a value, or writes one. `untrack(this, list);` does neither. */
function isValueUsed(code: MemberCode, call: number): boolean {
  const { tokens } = code;
  const isStatement =
    ['{', ';', '}'].includes(tokens.at(call - 2)) &&
    [';', '}'].includes(tokens.at(tokens.partner(call) + 1));
  return !isStatement || tokens.itemsIn(call).length > 2;
}

/**
 * Whether the methods may read a store out of sight: through `stateOf(this).key`, or in a body that
 * a compiler has moved away, leaving `body.apply(this, arguments)`.
 */
function readsOutOfSight(code: MemberCode, { helper }: Filing): boolean {
  const { tokens } = code;
  const isOuter = (index: number): boolean => code.isReference(index) && !code.variableAt(index);
  const isLookUp = (index: number): boolean =>
    helper === undefined && tokens.reads(index + 1, '(', 'this', ')') && usesResult(index);
  const usesResult = (index: number): boolean =>
    tokens.at(index + 4) === '.' || tokens.reads(index - 2, '}', '=');
  const isMovedBody = (index: number): boolean =>
    tokens.reads(index - 2, '{', 'return') &&
    tokens.reads(index + 1, '.', 'apply', '(', 'this', ',', 'arguments');
  const isHidden = (index: number): boolean =>
    isOuter(index) && code.roleAt(index) === 'method' && (isLookUp(index) || isMovedBody(index));
  return tokens.find(isHidden).length > 0;
}

/** Whether a class's constructor files the instance in a store that its other code reads. */
export function filesInstanceInStore(codes: readonly MemberCode[]): boolean {
  const initializers = new Set(codes.flatMap(initializersIn));
  return codes
    .flatMap((code) => filingsIn(code, initializers))
    .some((filing) =>
      codes.some((code) => readsStore(code, filing) || readsOutOfSight(code, filing)),
    );
}
