import type { FunctionScope } from './function-scopes.js';
import { Script, type Variable } from './script.js';
import type { Span } from './tokens.js';

/** When a member of a class runs, and so what its `this` is. */
export type MemberRole = 'construction' | 'method' | 'static';

const CALLED_ON = '. call|apply ( _';
/** Babel's check that `super()` has run, by its name or by a minifier's. */
const superCheck: RegExp = /assert_?this_?initialized|^[\w$]{1,2}$/i;
const DESTRUCTURING = 'var|let|const|, ^ _ =';
const RETURNED = ['return|, ^ _ ;|}', 'return _ ( ^ _ )'];

/** A class's text, or that of one member which was written apart from it, as before ES2015. */
export class MemberCode extends Script {
  private readonly aliases: Map<Variable, boolean> = new Map();

  /** `role` is absent for a whole class, whose text says what each member is. */
  constructor(
    text: string,
    readonly role?: MemberRole,
    readonly name?: string,
  ) {
    super(text);
  }

  /** The member of the class that a token lies in. */
  memberAt(index: number): FunctionScope | undefined {
    let scope = this.scopeAt(index);
    while (scope?.parent) scope = scope.parent;
    return scope;
  }

  roleAt(index: number): MemberRole {
    const member = this.memberAt(index);
    if (!member || member.isStatic) return 'static';
    if (this.role || member.classBody === undefined) return this.role ?? 'static';
    return member.sort === 'field' || member.name === 'constructor' ? 'construction' : 'method';
  }

  /** Whether a token stands for the instance: as `this`, or as a variable that was given it. */
  isInstance(index: number | undefined): boolean {
    if (index === undefined) return false;
    if (this.isThis(index)) return this.receivesInstance(this.receiverAt(index));
    const variable = this.variableAt(index);
    return !!variable && this.isAlias(variable);
  }

  mentionsInstance(span: Span): boolean {
    return this.tokens.some((index) => this.isInstance(index), span);
  }

  /** Whether an expression is the instance itself, also inside a compiler's `check(this)`. */
  isInstanceItself({ from, to }: Span): boolean {
    if (to === from + 1) return this.isInstance(from);
    const [checked = -1] = this.tokens.match(to, '( _ ) ^') ?? [];
    return (
      this.isInstance(checked) && superCheck.test(this.tokens.textOf({ from, to: checked - 1 }))
    );
  }

  private receivesInstance(scope: FunctionScope | undefined): boolean {
    if (!scope?.parent) return !!scope && this.roleAt(scope.from) !== 'static';
    if (scope.sort !== 'function') return false;
    // A lowered async method hands its receiver on: `run(this, …, function* () {…})`, `….call(this)`.
    const { tokens } = this;
    const call = tokens.encloser(scope.from);
    return [
      tokens.match(scope.to, CALLED_ON),
      tokens.match(tokens.after(call), `) ^ ${CALLED_ON}`),
      tokens.match(scope.from, 'function *') && tokens.match(call, '( _ ,'),
    ].some((receiver) => this.isInstance(receiver?.[0]));
  }

  private isAlias(variable: Variable): boolean {
    if (!this.aliases.has(variable)) {
      // Set first, as variables may be given one another.
      this.aliases.set(variable, false);
      const isGiven = (value: Span): boolean =>
        (value.to === value.from + 1 && this.isInstance(value.from)) ||
        this.isBaseCall(variable, value);
      const isPart = this.tokens.match(this.tokens.encloser(variable.declaration), DESTRUCTURING);
      this.aliases.set(variable, !isPart && variable.values.some(isGiven));
    }
    return this.aliases.get(variable) === true;
  }

  /** A lowered `super()`, such as `_this = Base.call(this) || this`, which the constructor returns. */
  private isBaseCall({ owner, uses }: Variable, value: Span): boolean {
    const { tokens } = this;
    if (this.role !== 'construction' || owner.parent) return false;
    const isReturned = (use: number): boolean =>
      this.scopeAt(use) === owner && RETURNED.some((pattern) => tokens.match(use, pattern));
    const passesThis = tokens.some((index) => tokens.at(index) === 'this', value);
    return passesThis && (uses.some(isReturned) || !!tokens.match(value.to, '|| this ^'));
  }
}
