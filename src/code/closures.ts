import { type Capture, type Captured, Captures, merge } from './captures.js';
import { type KeyedValue, keyedValuesIn } from './keyed-values.js';
import type { MemberCode } from './member-code.js';
import { contains, type Span } from './tokens.js';
import { isIteration } from './uses.js';

/** A function that a class makes, and that may be tied to the instance which makes it. */
export interface Closure extends Captured {
  /** Whether the class gives it to another object, which may be of the same class. */
  readonly isHandedOver: boolean;
}

/** How a function is tied to an instance of the class that wrote it. */
export interface Tie extends Closure {
  readonly capture: Capture;
}

/** One `….bind(this)` in a class. */
export interface MethodBinding extends Closure {
  /** The name of what is bound. Empty for an anonymous function. */
  readonly name: string;
  /** The instance's field that takes the result, where it is a method with no further argument. */
  readonly field: string | undefined;
}

/** The functions that a class makes for its instances. */
export class Closures {
  /** By source text. */
  readonly tied: Map<string, Closure> = new Map();
  /** The source texts of those that use only their own variables and their module's. */
  readonly selfContained: Set<string> = new Set();
  /** By the key under which the class puts a wrapper of a tied function, or a list with one. */
  readonly wrapped: Map<string, Closure & { readonly isInList: boolean }> = new Map();
  readonly bindings: MethodBinding[] = [];
  /** The instance's fields that the class gives anything but a method bound to it. */
  readonly otherFields: Set<string> = new Set();
}

const BINDING = '_ . ^ bind (';
const METHOD_BINDING = '_ . _ . ^ bind ( _';

/** Reads the closures of one text into those of its class. */
export class ClosureReader {
  readonly keyedValues: readonly KeyedValue[];
  readonly captures: Captures;
  /** Each tied function, and each expression that binds one. */
  readonly made: (Span & Captured)[] = [];

  constructor(
    readonly code: MemberCode,
    private readonly closures: Closures = new Closures(),
  ) {
    const { tokens } = code;
    this.keyedValues = keyedValuesIn(code);
    this.captures = new Captures(code, this.keyedValues);
    for (const scope of code.scopes) {
      if (!scope.parent || scope.sort === 'field') continue;
      const text = tokens.textOf(scope);
      const [twin, captured] = [closures.tied.get(text), this.captures.of(scope)];
      if (this.captures.outerTokens(scope).length === 0) closures.selfContained.add(text);
      if (!captured) continue;
      this.made.push({ ...captured, from: scope.from, to: scope.to });
      const isHandedOver = (twin?.isHandedOver ?? true) && this.isHandedOver(scope.from);
      closures.tied.set(text, { ...captured, ...merge([twin, captured]), isHandedOver });
    }
    const bindings = tokens
      .find((index) => tokens.match(index, BINDING))
      .flatMap((bind) => this.readBinding(bind));
    for (const keyed of this.keyedValues) {
      const isBinding = bindings.some((binding) => this.isGiven(keyed, binding));
      if (keyed.place === 'ownField' && !isBinding) closures.otherFields.add(keyed.key);
      if (!isBinding || keyed.place === 'listener') this.readWrapper(keyed);
    }
  }

  private readBinding(bind: number): Span[] {
    const { code } = this;
    const { tokens } = code;
    const [last = 0] = tokens.match(bind, BINDING) ?? [];
    const [holder, method] = tokens.match(bind, METHOD_BINDING) ?? [];
    const parameters = tokens.itemsIn(bind + 1);
    if (!parameters.some((item) => code.isInstanceItself(item))) return [];
    // A function that is written in place, with or without brackets around it.
    const written = tokens.match(last, '(|{') && code.scopeAt(last + 1);
    const from = written && tokens.at(last) === '{' ? written.from : tokens.pathStart(last);
    const made = { from, to: tokens.after(bind + 1), capture: 'instance', heldIn: [] } as const;
    const isMethod =
      method && holder === from && code.isInstance(holder) && parameters.length === 1;
    const keyed = this.keyedValues.find(
      (other) => other.place === 'ownField' && this.isGiven(other, made),
    );
    this.made.push(made);
    this.closures.bindings.push({
      ...made,
      isHandedOver: this.isHandedOver(from),
      name: (written ? written.name : tokens.keyAt(last)) ?? '',
      field: isMethod ? keyed?.key : undefined,
    });
    return [made];
  }

  /** Whether a key gets this expression, also through its decorators' `initialize(this, …, value)`. */
  private isGiven({ value }: KeyedValue, { from, to }: Span): boolean {
    if (value.from === from) return value.to === to;
    const { tokens } = this.code;
    const call = tokens.encloser(from);
    return (
      value.to === to + 1 &&
      tokens.after(call) === value.to &&
      tokens.itemsIn(call).some((item) => this.code.isInstanceItself(item)) &&
      this.code.scopeAt(value.from)?.sort === 'field'
    );
  }

  /** Notes a key whose value passes something tied to a call, which may return a wrapper. */
  private readWrapper({ key, value, place }: KeyedValue): void {
    const { code } = this;
    const { tokens } = code;
    const home = code.scopeAt(value.from - 1);
    for (let index = value.from; index < value.to; index++) {
      const scope = code.scopeAt(index);
      const made = this.made.find(({ from }) => from === index);
      const isBare =
        scope === home &&
        !tokens.match(index, '_ .|?.|[|(') &&
        tokens.encloser(index) >= value.from;
      const captured = made ?? (isBare ? this.captures.ofToken(index) : undefined);
      const isWrapped = !!captured && this.isInWrappingCall(index, value);
      // After `on('hit', …)`, whoever is called may wrap the function.
      const isLoose =
        tokens.encloser(index) < value.from &&
        (place === 'listener' || tokens.at(made?.to ?? -1) === '(');
      const mayBeList =
        place === 'list' ||
        place === 'listener' ||
        tokens.some((before) => tokens.at(before) === '[', { from: value.from, to: index });
      const isInList =
        isWrapped &&
        mayBeList &&
        (!!made || !code.isInstance(index)) &&
        code.roleAt(index) === 'construction';
      if (captured && (place === 'list' ? isInList : isWrapped || isLoose)) {
        const wasInList = !!this.closures.wrapped.get(key)?.isInList;
        this.closures.wrapped.set(key, {
          ...captured,
          isHandedOver: this.isHandedOver(value.from),
          isInList: isInList || wasInList,
        });
        return;
      }
      if (scope && scope !== home) index = scope.to - 1;
    }
  }

  private isInWrappingCall(index: number, value: Span): boolean {
    const { tokens } = this.code;
    if (tokens.at(tokens.encloser(index)) === '[') return false;
    for (let open = tokens.encloser(index); contains(value, open); open = tokens.encloser(open)) {
      if (tokens.opensArguments(open)) return !isIteration(tokens, open);
      if (tokens.at(open) === '(' && tokens.at(tokens.after(open)) === '(') return true;
    }
    return false;
  }

  /** Whether the value that starts here goes to `new Other(…)` or, in a method, to `other.key`. */
  private isHandedOver(from: number): boolean {
    const { tokens } = this.code;
    const keyed = this.keyedValues.find(({ value }) => value.from === from);
    if (keyed?.place === 'otherField') return this.code.roleAt(from) === 'method';
    const call = tokens.encloser(from);
    return tokens.opensArguments(call) && !!tokens.match(tokens.pathStart(call - 1), 'new ^');
  }
}
