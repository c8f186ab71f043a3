import { type Routine, routinesIn } from './routines.js';
import { contains, type Span, Tokens, wordSet } from './tokens.js';

/** A parameter or a local variable. */
export interface Variable {
  readonly isParameter: boolean;
  readonly routine: Routine;
  /** Where it can be seen. */
  readonly scope: Span;
  /** Each expression that it is given, in its declaration or later. */
  readonly values: Span[];
  /** The tokens that name it, apart from its declarations. */
  readonly uses: number[];
}

const keywords: ReadonlySet<string> = wordSet(
  'arguments async await break case catch class const continue debugger default delete do else ' +
    'extends false finally for function if in instanceof let new null of return static super ' +
    'switch this throw true try typeof undefined var void while with yield',
);

/** The source text of one function or class, with each name traced to its declaration. */
export class Script {
  readonly tokens: Tokens;
  readonly routines: readonly Routine[];
  private readonly innermost: (Routine | undefined)[];
  private readonly variablesByName: Map<string, Variable[]> = new Map();
  private readonly declarations: Set<number> = new Set();
  private readonly variablesByUse: Map<number, Variable> = new Map();

  constructor(text: string) {
    this.tokens = new Tokens(text);
    this.routines = routinesIn(this.tokens);
    this.innermost = new Array(this.tokens.length);
    for (const routine of this.routines) this.innermost.fill(routine, routine.from, routine.to);
    for (const routine of this.routines) this.declareParameters(routine);
    for (let index = 0; index < this.tokens.length; index++) this.declareLocals(index);
    for (const index of this.tokens.find((place) => this.isReference(place))) this.resolve(index);
  }

  routineAt(index: number): Routine | undefined {
    return this.innermost[index];
  }

  /** The routine whose receiver a `this` at this place would be. */
  receiverAt(index: number): Routine | undefined {
    let routine = this.innermost[index];
    while (routine?.sort === 'arrow') routine = routine.parent;
    return routine;
  }

  isThis(index: number): boolean {
    const { tokens } = this;
    const value = tokens.at(index);
    return (
      (value === 'this' || value === 'super') && !tokens.followsDot(index) && !this.isKey(index)
    );
  }

  /** Whether a token names a variable, of this text or from outside it. */
  isReference(index: number): boolean {
    const { tokens } = this;
    if (tokens.typeAt(index) !== 'name' || keywords.has(tokens.at(index))) return false;
    const routine = this.innermost[index];
    const isInHeading = !routine || (routine.sort !== 'field' && index < routine.parameters.from);
    return !(
      isInHeading ||
      tokens.followsDot(index) ||
      this.isKey(index) ||
      this.declarations.has(index)
    );
  }

  /** The variable that a reference names. Nothing if it comes from outside the text. */
  variableAt(index: number): Variable | undefined {
    return this.variablesByUse.get(index);
  }

  /** Whether a token is a key of an object literal or of a pattern. */
  isKey(index: number): boolean {
    const before = this.tokens.at(index - 1);
    return this.tokens.at(index + 1) === ':' && (before === '{' || before === ',');
  }

  private resolve(index: number): void {
    let nearest: Variable | undefined;
    for (const variable of this.variablesByName.get(this.tokens.at(index)) ?? []) {
      const isNearer = !nearest || variable.scope.from > nearest.scope.from;
      if (isNearer && contains(variable.scope, index)) nearest = variable;
    }
    if (!nearest) return;
    this.variablesByUse.set(index, nearest);
    nearest.uses.push(index);
    if (this.tokens.at(index + 1) === '=') nearest.values.push(this.tokens.expressionAt(index + 2));
  }

  private declareParameters(routine: Routine): void {
    this.declare(routine.parameters, routine, routine, true);
    if (routine.sort !== 'function' || routine.name === undefined) return;
    // A declaration's name is seen around it, and an expression's only inside it.
    const { tokens } = this;
    const isStatement =
      ['{', '}', ';'].includes(tokens.at(routine.from - 1)) || tokens.endsOperand(routine.from - 1);
    const owner = (isStatement && routine.parent) || routine;
    const name = routine.parameters.from - 1;
    this.declare({ from: name, to: name + 1 }, owner, owner, false, routine);
  }

  private declareLocals(index: number): void {
    const { tokens } = this;
    const routine = this.innermost[index];
    const word = tokens.at(index);
    if (!routine || tokens.followsDot(index) || this.isKey(index)) return;
    if (tokens.reads(index - 1, '}', 'catch', '(')) {
      const pattern = { from: index + 1, to: tokens.partner(index + 1) + 1 };
      this.declare(pattern, routine, { from: index, to: tokens.partner(pattern.to) }, false);
    }
    if (word !== 'var' && word !== 'let' && word !== 'const') return;
    const scope = word === 'var' ? routine : this.blockAround(index);
    for (let next = index; next === index || tokens.at(next) === ','; ) {
      const pattern = { from: next + 1, to: Math.max(next + 1, tokens.partner(next + 1)) + 1 };
      const hasValue = ['=', 'of', 'in'].includes(tokens.at(pattern.to));
      const value = hasValue ? tokens.expressionAt(pattern.to + 1) : undefined;
      this.declare(pattern, routine, scope, false, value);
      next = (value ?? pattern).to;
    }
  }

  private blockAround(index: number): Span {
    const { tokens } = this;
    const from = tokens.encloser(index);
    let to = tokens.partner(from) + 1;
    if (tokens.at(from) !== '(') return { from, to };
    // The heading of a loop: its variables last through the statement after it.
    if (tokens.at(to) === '{') return { from, to: tokens.partner(to) };
    do to = tokens.expressionAt(to).to + 1;
    while (tokens.at(to - 1) === ',');
    return { from, to };
  }

  /** Declares each name that a pattern binds. */
  private declare(
    pattern: Span,
    routine: Routine,
    scope: Span,
    isParameter: boolean,
    value?: Span,
  ): void {
    const { tokens } = this;
    for (let index = pattern.from; index < pattern.to; index++) {
      if (tokens.at(index) === '=') index = tokens.expressionAt(index + 1).to - 1;
      else if (tokens.typeAt(index) === 'name' && tokens.at(index + 1) !== ':') {
        const namesakes = this.variablesByName.get(tokens.at(index)) ?? [];
        this.variablesByName.set(tokens.at(index), namesakes);
        this.declarations.add(index);
        const again = namesakes.find((other) => other.scope === scope);
        const variable = again ?? { isParameter, routine, scope, values: [], uses: [] };
        if (!again) namesakes.push(variable);
        if (value) variable.values.push(value);
      }
    }
  }
}
