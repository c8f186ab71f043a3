import { type Capture, Captures } from './captures.js';
import type { MemberCode } from './member-code.js';
import { type Span, wordSet } from './tokens.js';

/** How a function is tied to an instance of the class that wrote it. */
export interface Tie {
  readonly capture: Capture;
  /** Whether the class gives it to another object, which may be of the same class. */
  readonly isHandedOver: boolean;
}

/** One `….bind(this)` in a class. */
export interface Binding extends Tie {
  /** The name of what is bound. Empty for an anonymous function. */
  readonly name: string;
  /** The instance's field that takes the result, where it is a method with no further argument. */
  readonly field: string | undefined;
}

/** The functions that a class makes for its instances. */
export interface Closures {
  /** By source text. */
  readonly tied: Map<string, Tie>;
  /** The source texts of those that use only their own variables and their module's. */
  readonly selfContained: Set<string>;
  /** By the key under which the class puts a wrapper of a tied function. */
  readonly wrapped: Map<string, Tie>;
  readonly bindings: Binding[];
  /** The instance's fields that the class gives anything but a method bound to it. */
  readonly otherFields: Set<string>;
}

/** These call a function at once, and return nothing that holds it. */
const iterations: ReadonlySet<string> = wordSet(
  'find findLast filter map flatMap forEach reduce some every sort from get',
);

/** Reads the closures of one text into those of its class. */
class ClosureReader {
  private readonly captures: Captures;
  /** By the token that starts a tied function, or the `bind` that makes one. */
  private readonly tiedAt: Map<number, Capture> = new Map();

  constructor(
    private readonly code: MemberCode,
    private readonly closures: Closures,
  ) {
    this.captures = new Captures(code);
  }

  read(): void {
    const { code, closures } = this;
    const { tokens } = code;
    for (const routine of code.routines) {
      if (!routine.parent || routine.sort === 'field') continue;
      const text = tokens.textOf(routine);
      const capture = this.captures.of(routine);
      if (this.captures.isSelfContained(routine)) closures.selfContained.add(text);
      if (!capture) continue;
      this.tiedAt.set(routine.from, capture);
      const twin = closures.tied.get(text);
      closures.tied.set(text, {
        capture: twin?.capture === 'state' ? 'state' : capture,
        isHandedOver: (twin?.isHandedOver ?? true) && this.isHandedOver(routine.from),
      });
    }
    for (const index of tokens.find((place) => tokens.reads(place - 1, '.', 'bind', '('))) {
      this.readBinding(index);
    }
    for (let index = 0; index < tokens.length; index++) this.readStore(index);
  }

  private readBinding(bind: number): void {
    const { code } = this;
    const { tokens } = code;
    const [receiver, ...further] = tokens.itemsIn(bind + 1);
    if (!receiver || ![receiver, ...further].some((item) => code.isInstanceItself(item))) return;
    const isExpression = tokens.typeAt(bind - 2) !== 'name';
    const from = this.operandStart(bind - 2);
    const isMethod = !isExpression && from === bind - 4 && code.isInstance(from);
    this.tiedAt.set(bind, 'instance');
    this.closures.bindings.push({
      capture: 'instance',
      isHandedOver: this.isHandedOver(from),
      name: isExpression ? (code.routineAt(bind - 3)?.name ?? '') : tokens.at(bind - 2),
      field: isMethod && further.length === 0 ? this.fieldBefore(from) : undefined,
    });
  }

  /** Looks at a value that is stored under a key, if one starts here. */
  private readStore(from: number): void {
    const { code, closures } = this;
    const { tokens } = code;
    const key = this.keyBefore(from);
    if (key === undefined || code.roleAt(from) === 'static') return;
    const value = tokens.expressionAt(from);
    const field = this.fieldBefore(from);
    const call = tokens.partner(value.to - 1);
    const isBinding = tokens.at(call - 1) === 'bind' && this.tiedAt.has(call - 1);
    if (field !== undefined && !isBinding) closures.otherFields.add(field);
    // After `on('hit', …)`, whoever is called may wrap the function.
    const isListener = field === undefined && tokens.at(from - 1) === ',';
    const capture = isBinding && !isListener ? undefined : this.wrappedIn(value, isListener);
    if (capture) closures.wrapped.set(key, { capture, isHandedOver: this.isHandedOver(from) });
  }

  /** What is captured by the functions that an expression passes to a call. */
  private wrappedIn(value: Span, isArgument: boolean): Capture | undefined {
    const { code } = this;
    const { tokens } = code;
    const home = code.routineAt(value.from - 1);
    for (let index = value.from; index < value.to; index++) {
      const routine = code.routineAt(index);
      const isNested = routine !== home && routine !== undefined;
      const call = tokens.encloser(index);
      const isPassed =
        call >= value.from
          ? tokens.at(call) !== '[' && this.isInWrappingCall(index, value)
          : isArgument || (isNested && tokens.at(routine.to) === '(');
      const isBare = !['.', '[', '?.', '('].includes(tokens.at(index + 1));
      const capture =
        this.tiedAt.get(index) ??
        (isBare && !isNested && call >= value.from ? this.captures.ofToken(index) : undefined);
      if (capture && isPassed) return capture;
      if (isNested) index = routine.to - 1;
    }
    return undefined;
  }

  private isInWrappingCall(index: number, value: Span): boolean {
    const { tokens } = this.code;
    for (let open = tokens.encloser(index); open >= value.from; open = tokens.encloser(open)) {
      if (tokens.at(open) !== '(') continue;
      if (tokens.opensArguments(open)) {
        return !(tokens.followsDot(open - 1) && iterations.has(tokens.at(open - 1)));
      }
      if (tokens.at(tokens.partner(open) + 1) === '(') return true;
    }
    return false;
  }

  /** The first token of a chain such as `a.b[c]`, or of a function, given its last. */
  private operandStart(last: number): number {
    const { tokens } = this.code;
    if (tokens.at(last) === '}') return this.code.routineAt(last)?.from ?? last;
    let from = tokens.partner(last);
    for (;;) {
      if (tokens.followsDot(from)) from = tokens.partner(from - 2);
      else if (tokens.at(from) === '[' && tokens.endsOperand(from - 1))
        from = tokens.partner(from - 1);
      else return from;
    }
  }

  /** The key in `key = …`, `x.key = …`, `key: …` or `f(…, 'key', …)`, given the value's start. */
  private keyBefore(from: number): string | undefined {
    const { code } = this;
    const { tokens } = code;
    const sign = tokens.at(from - 1);
    if (sign === ',')
      return tokens.typeAt(from - 2) === 'string' ? tokens.keyAt(from - 2) : undefined;
    if (sign === ':') {
      if (!code.isKey(from - 2)) return undefined;
      // The descriptor of `Object.defineProperty(this, 'key', { value: … })`.
      const isDescriptor = tokens.at(from - 2) === 'value';
      return (isDescriptor && this.keyBefore(tokens.encloser(from))) || tokens.keyAt(from - 2);
    }
    const isStore = sign === '=' && (tokens.followsDot(from - 2) || this.startsField(from));
    return isStore ? tokens.keyAt(from - 2) : undefined;
  }

  private startsField(from: number): boolean {
    const routine = this.code.routineAt(from - 1);
    return routine?.sort === 'field' && routine.from === from - 1;
  }

  /** The same, where the key is the instance's own. */
  private fieldBefore(from: number): string | undefined {
    const { code } = this;
    const { tokens } = code;
    const key = this.keyBefore(from);
    if (key === undefined || this.startsField(from)) return key;
    if (tokens.at(from - 1) === '=') return this.assignsToInstance(from) ? key : undefined;
    const keyEnd = tokens.at(from - 1) === ':' ? tokens.encloser(from) : from;
    const call = tokens.encloser(keyEnd);
    const [target] = tokens.at(call) === '(' ? tokens.itemsIn(call) : [];
    return target?.to === keyEnd - 3 && this.mentionsInstance(target) ? key : undefined;
  }

  private mentionsInstance(span: Span): boolean {
    return this.code.tokens.find((index) => this.code.isInstance(index), span).length > 0;
  }

  private assignsToInstance(from: number): boolean {
    const { code } = this;
    const holder = from - 4;
    // A minifier writes `(self = Base.call(this) || this).key = …`.
    if (code.tokens.at(holder) !== ')') return code.isInstance(holder);
    return code.isInstance(code.tokens.partner(holder) + 1);
  }

  /** Whether the value that starts here goes to `new Other(…)` or to `other.key`. */
  private isHandedOver(from: number): boolean {
    const { code } = this;
    const { tokens } = code;
    if (tokens.at(from - 1) === '=' && tokens.followsDot(from - 2)) {
      return !this.assignsToInstance(from) && code.roleAt(from) === 'method';
    }
    const call = tokens.encloser(from);
    return tokens.opensArguments(call) && tokens.at(this.operandStart(call - 1) - 1) === 'new';
  }
}

export function closuresIn(codes: readonly MemberCode[]): Closures {
  const closures: Closures = {
    tied: new Map(),
    selfContained: new Set(),
    wrapped: new Map(),
    bindings: [],
    otherFields: new Set(),
  };
  for (const code of codes) new ClosureReader(code, closures).read();
  return closures;
}
