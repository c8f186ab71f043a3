import type { FunctionScope } from './function-scopes.js';
import type { KeyedValue } from './keyed-values.js';
import type { MemberCode } from './member-code.js';
import { isParameter, isStandardGlobal, type Variable } from './script.js';
import { contains, only, type Span, type Tokens } from './tokens.js';
import { isInAssignedPattern, isIterationCallback, useOf } from './uses.js';

/**
 * What ties a function to the object that made it: that object itself, or some state that was made
 * along with it, which no reflection can reach.
 */
export type Capture = 'instance' | 'state';

/** What a function or a variable captures. */
export interface Captured {
  readonly capture?: Capture | undefined;
  /** The fields that hold a local which it captures. Such a local is state if it is an object. */
  readonly heldIn: readonly string[];
}

export function merge(all: readonly (Captured | undefined)[]): Captured | undefined {
  const some = all.filter((captured) => !!captured);
  const captures = some.map(({ capture }) => capture);
  const capture = captures.includes('state') ? 'state' : captures.find(Boolean);
  return some[0] && { capture, heldIn: [...new Set(some.flatMap(({ heldIn }) => heldIn))] };
}

/** tsc lowers each async function to this call, whether or not it uses `this`. */
const LOWERED_ASYNC = '_ , void 0 , void 0 , _';
const ASSIGNED_LITERAL = 'Object . assign ( _ , ^ {';
const statefulPattern: RegExp = /\bRegExp\(.*,\s*['"`]\w*[gy]/;

function isUnusedReceiver(code: MemberCode, index: number): boolean {
  const [, start] = code.tokens.match(index, LOWERED_ASYNC) ?? [];
  // For ES5, the body hands it on once more: `return step(this, function …)`.
  const isUse = (inner: number): boolean =>
    code.isThis(inner) && !code.tokens.match(inner, '( ^ this , function');
  return (
    !!start && code.tokens.at(start) === 'function' && !code.tokens.some(isUse, code.scopeAt(start))
  );
}

/** The function that an expression is, or that it only wraps, to name it or to lower its `async`. */
function wrappedFunction(code: MemberCode, { from, to }: Span): FunctionScope | undefined {
  const { tokens } = code;
  const scope = code.scopeAt(from);
  if (scope?.from === from && scope.to === to) return scope;
  const call = tokens.partner(to - 1);
  const [argument, name] =
    tokens.at(from) !== 'new' && tokens.opensArguments(call) ? tokens.itemsIn(call) : [];
  return argument && (!name || tokens.typeAt(name.from) === 'string')
    ? wrappedFunction(code, argument)
    : undefined;
}

/** Whether an expression makes an object, or makes a value of unknown type, or makes nothing. */
function productOf(tokens: Tokens, { from, to }: Span): 'object' | 'unknown' | undefined {
  let product: 'object' | 'unknown' | undefined;
  for (let index = from; index < to; index = tokens.after(index)) {
    const isFirst = !tokens.endsOperand(index - 1);
    if (tokens.match(index, 'new|{|[') && isFirst) product = 'object';
    else if (tokens.at(index) === '(')
      product ??= isFirst ? productOf(tokens, tokens.expressionAt(index + 1)) : 'unknown';
    else if (product && tokens.match(index, ')|]|} ^ .|?.|[')) product = 'unknown';
  }
  // A lowered default parameter is the caller's.
  return tokens.some((index) => tokens.at(index) === 'arguments', { from, to })
    ? undefined
    : product;
}

/** The same for the value of a variable, which in a loop is a key or an element of the expression. */
function productOfValue(tokens: Tokens, value: Span): ReturnType<typeof productOf> {
  if (tokens.match(value.from, 'in ^')) return undefined;
  const isOverList = tokens.match(value.from, 'of ^ [') && tokens.after(value.from) === value.to;
  const makers = isOverList ? tokens.itemsIn(value.from) : [value];
  const products = makers.map((maker) => productOf(tokens, maker));
  return products.includes('object') ? 'object' : products.find(Boolean);
}

/** Answers, for the functions that are written inside one class, what each captures. */
export class Captures {
  private readonly known: Map<Variable, Captured | undefined> = new Map();

  constructor(
    private readonly code: MemberCode,
    private readonly keyedValues: readonly KeyedValue[],
  ) {}

  of(scope: FunctionScope): Captured | undefined {
    return merge(this.outerTokens(scope).map((index) => this.ofToken(index)));
  }

  /** What a value captures by being this token: `this`, or a variable. */
  ofToken(index: number): Captured | undefined {
    if (this.code.isInstance(index)) return { capture: 'instance', heldIn: [] };
    const variable = this.code.variableAt(index);
    if (!variable || this.code.roleAt(index) === 'static') return undefined;
    if (!this.known.has(variable)) {
      // Set first, as local functions may call one another.
      this.known.set(variable, undefined);
      this.known.set(variable, this.ofVariable(variable));
    }
    return this.known.get(variable);
  }

  /** The tokens in a function that mean a receiver or a variable of a scope around it. */
  outerTokens(scope: FunctionScope): number[] {
    const { code } = this;
    return code.tokens.find((index) => {
      const owner = code.isThis(index) ? code.receiverAt(index) : code.variableAt(index)?.owner;
      return (
        owner && owner !== scope && contains(owner, scope.from) && !isUnusedReceiver(code, index)
      );
    }, scope);
  }

  /** Whether a use lies in a function that may outlive the variable's own. */
  isLate(use: number, { owner }: Variable): boolean {
    const { tokens } = this.code;
    let scope = this.code.scopeAt(use);
    while (scope && scope !== owner && isIterationCallback(tokens, scope)) scope = scope.parent;
    return scope !== owner;
  }

  private ofVariable(variable: Variable): Captured | undefined {
    const { tokens } = this.code;
    const isReassigned = variable.uses.some(
      (use) =>
        this.isLate(use, variable) &&
        (tokens.isAssigned(only(use)) || isInAssignedPattern(tokens, only(use))),
    );
    if (isReassigned) return { capture: 'state', heldIn: [] };
    return isParameter(variable)
      ? undefined
      : merge(variable.values.map((value) => this.ofValue(variable, value)));
  }

  /** What a value makes. One that is taken from a made local, whole or in part, may be any object. */
  private madeBy(value: Span, followed = new Set<Variable>()): ReturnType<typeof productOf> {
    const { tokens } = this.code;
    const isMadeLocal = (index: number): boolean => {
      const local = this.code.variableAt(index);
      if (!local || isParameter(local) || followed.has(local)) return false;
      followed.add(local);
      return local.values.some((given) => this.madeBy(given, followed));
    };
    return (
      productOfValue(tokens, value) ?? (tokens.some(isMadeLocal, value) ? 'unknown' : undefined)
    );
  }

  /** Whether the constructor puts a tied function into a local, as by `handlers.push(() => this.n)`. */
  private getsTiedFunction(variable: Variable): boolean {
    const { code } = this;
    const isTied = (index: number): boolean =>
      this.isLate(index, variable) && !!this.ofToken(index)?.capture;
    return variable.uses.some(
      (use) =>
        !this.isLate(use, variable) &&
        code.tokens.some(isTied, code.tokens.expressionAt(use)) &&
        useOf(code, only(use)) === 'changes',
    );
  }

  /** The fields that hold a part of a local which a function reads too, as after `this.items = state.items`. */
  private fieldsHoldingParts(variable: Variable): string[] {
    const { tokens } = this.code;
    const partAt = (use: number): string => tokens.textOf({ from: use + 1, to: use + 3 });
    const read = variable.uses.filter((use) => this.isLate(use, variable)).map(partAt);
    const isReadPart = ({ from, to }: Span): boolean =>
      to === from + 3 && variable.uses.includes(from) && read.includes(partAt(from));
    return this.keyedValues.flatMap(({ key, place, value }) =>
      place === 'ownField' && isReadPart(value) ? key : [],
    );
  }

  /** Judges a local by what the class does with it. */
  private ofValue(variable: Variable, value: Span): Captured | undefined {
    const { code } = this;
    const { tokens } = code;
    const { uses } = variable;
    const scope = wrappedFunction(code, value);
    const captured = scope && this.of(scope);
    const isOnlyCalled = uses.every(
      (use) => tokens.match(use, '_ =|(') || tokens.match(use, '_ . apply'),
    );
    // What a call makes of a tied function, such as a computed signal, is no longer just a function.
    if (scope && (scope.from === value.from || (!captured && isOnlyCalled))) return captured;
    const product = code.roleAt(value.from) === 'construction' && this.madeBy(value);
    // Such as `const { items } = this`: a part of the instance.
    const isBorrowed = tokens.some((index) => this.ofToken(index), value);
    if (!product && !isBorrowed) return undefined;
    const isOwnCode = (index: number): boolean =>
      tokens.at(index) === 'new'
        ? !isStandardGlobal(tokens.at(index + 1))
        : code.isThis(index) && !code.isInstance(index);
    const distrustsCalls =
      tokens.some(isOwnCode, value) || statefulPattern.test(tokens.textOf(value));
    const lateUses = uses
      .filter((use) => this.isLate(use, variable))
      .map((use) => useOf(code, only(use), distrustsCalls));
    const heldIn = this.fieldsHolding(variable, value);
    const readsProperty = (use: number): boolean =>
      !!tokens
        .match(use, '_ .|?. _')
        ?.slice(1)
        .some((key) => ['', 0].every((primitive) => !(tokens.at(key) in Object(primitive))));
    const isObject = product === 'object' || uses.some(readsProperty);
    const isReachable =
      lateUses.includes('handsOn') ||
      (heldIn.length === 0 && (isBorrowed || uses.some((use) => this.isStored(use))));
    if (
      lateUses.includes('changes') ||
      (isObject && isReachable) ||
      this.getsTiedFunction(variable)
    )
      return { capture: 'state', heldIn };
    const holders = [...heldIn, ...this.fieldsHoldingParts(variable)];
    return holders.length > 0 ? { heldIn: holders } : undefined;
  }

  /** Whether a use may put its value somewhere under the instance. */
  private isStored(use: number): boolean {
    const { code } = this;
    const { tokens } = code;
    let call = tokens.encloser(use);
    while (call >= 0 && tokens.at(call) !== '(') call = tokens.encloser(call);
    const isGiven =
      call >= 0 &&
      code.mentionsInstance({ from: tokens.pathStart(call - 1), to: tokens.after(call) });
    return (
      useOf(code, only(use)) === 'handsOn' &&
      (isGiven || this.keyedValues.some(({ value }) => contains(value, use)))
    );
  }

  /** The fields that hold a local's very value, by `this.key = local`, `Object.assign` or `local = this.key`. */
  private fieldsHolding({ uses, declaration }: Variable, value: Span): string[] {
    const { code } = this;
    const { tokens } = code;
    const isWhole = ({ from, to }: Span, last: number): boolean =>
      to === last + 1 || (last >= from && tokens.at(last + 1) === '=');
    const [holder, key = -1] = tokens.match(value.from, '_ . _') ?? [];
    const [renamed = declaration] = tokens.match(declaration, '_ : ^') ?? [];
    return [
      ...this.keyedValues.flatMap(({ key: field, place, value: given }) =>
        place === 'ownField' && uses.includes(given.from) && isWhole(given, given.from)
          ? field
          : [],
      ),
      ...uses.flatMap((use) => {
        const [target] = tokens.match(tokens.encloser(use), ASSIGNED_LITERAL) ?? [];
        const [name = use] = tokens.match(use, '_ : ^') ?? [];
        return code.isInstance(target) && tokens.match(use, '{|,|: ^ _ ,|}') ? tokens.at(name) : [];
      }),
      ...(code.isInstance(holder) && isWhole(value, key) ? [tokens.at(key)] : []),
      ...(code.isInstanceItself(value) ? [tokens.at(renamed)] : []),
    ];
  }
}
