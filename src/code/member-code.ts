import type { Routine } from './routines.js';
import { Script, type Variable } from './script.js';
import type { Span } from './tokens.js';

/** When a member of a class runs, and so what its `this` is. */
export type Role = 'construction' | 'method' | 'static';

/** A class's text, or that of one member which was written apart from it, as before ES2015. */
export class MemberCode extends Script {
  private readonly aliases: Map<Variable, boolean> = new Map();

  /** `role` is absent for a whole class, whose text says what each member is. */
  constructor(
    text: string,
    private readonly role?: Role,
    private readonly name?: string,
  ) {
    super(text);
  }

  /** The member of the class that a token lies in. */
  memberAt(index: number): Routine | undefined {
    let routine = this.routineAt(index);
    while (routine?.parent) routine = routine.parent;
    return routine;
  }

  nameOf(member: Routine): string | undefined {
    return this.name ?? member.name;
  }

  roleOf(member: Routine | undefined): Role {
    if (!member || member.isStatic) return 'static';
    if (this.role) return this.role;
    if (member.classBody === undefined) return 'static';
    return member.sort === 'field' || member.name === 'constructor' ? 'construction' : 'method';
  }

  roleAt(index: number): Role {
    return this.roleOf(this.memberAt(index));
  }

  /** Whether a token stands for the instance: as `this`, or as a variable that was given it. */
  isInstance(index: number): boolean {
    if (this.isThis(index)) return this.receivesInstance(this.receiverAt(index));
    const variable = this.variableAt(index);
    return !!variable && this.isAlias(variable);
  }

  /** Whether an expression is the instance itself, also inside a compiler's `check(this)`. */
  isInstanceItself({ from, to }: Span): boolean {
    const { tokens } = this;
    if (to === from + 1) return this.isInstance(from);
    if (tokens.at(to - 1) !== ')' || !this.isInstance(to - 2)) return false;
    const callee = tokens.textOf({ from, to: to - 3 });
    const isCheck = /assert_?this_?initialized|^[\w$]{1,2}$/i.test(callee);
    return tokens.at(to - 3) === '(' && isCheck;
  }

  private receivesInstance(routine: Routine | undefined): boolean {
    if (!routine) return false;
    if (!routine.parent) return this.roleOf(routine) !== 'static';
    if (routine.sort !== 'function') return false;
    // A lowered async method hands its receiver on: `run(this, …, function* () {…})`, `….call(this)`.
    const { tokens } = this;
    const call = tokens.encloser(routine.from);
    const isCalledOnIt = (after: number): boolean =>
      tokens.at(after) === '.' &&
      ['call', 'apply'].includes(tokens.at(after + 1)) &&
      this.isInstance(after + 3);
    const isGenerator = tokens.at(routine.from + 1) === '*';
    return (
      isCalledOnIt(routine.to) ||
      (tokens.at(call) === '(' && isCalledOnIt(tokens.partner(call) + 1)) ||
      (isGenerator && tokens.reads(call, '(', 'this', ',') && this.isInstance(call + 1))
    );
  }

  private isAlias(variable: Variable): boolean {
    let answer = this.aliases.get(variable);
    if (answer === undefined) {
      this.aliases.set(variable, false);
      answer = variable.values.some(
        (value) =>
          (value.to === value.from + 1 && this.isInstance(value.from)) ||
          this.isBaseCall(variable, value),
      );
      this.aliases.set(variable, answer);
    }
    return answer;
  }

  /** A lowered `super()`, such as `_this = Base.call(this) || this`, which the constructor returns. */
  private isBaseCall(variable: Variable, value: Span): boolean {
    const { tokens } = this;
    const { routine } = variable;
    if (this.role !== 'construction' || routine.parent) return false;
    const passesThis = tokens.find((index) => tokens.at(index) === 'this', value).length > 0;
    const isLast = (use: number): boolean =>
      [';', '}'].includes(tokens.at(use + 1)) && ['return', ','].includes(tokens.at(use - 1));
    const isWrapped = (use: number): boolean =>
      tokens.reads(use - 3, 'return', tokens.at(use - 2), '(') && tokens.at(use + 1) === ')';
    const returnsIt = variable.uses.some(
      (use) => this.routineAt(use) === routine && (isLast(use) || isWrapped(use)),
    );
    return passesThis && (returnsIt || tokens.reads(value.to - 2, '||', 'this'));
  }
}
