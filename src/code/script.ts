import { type FunctionScope, functionScopesIn } from './function-scopes.js';
import { contains, only, type Span, Tokens, wordSet } from './tokens.js';

/** A parameter or a local variable. */
export interface Variable {
  /** The token that first declares it. */
  readonly declaration: number;
  readonly owner: FunctionScope;
  readonly visibleIn: Span;
  /** Each expression that it is given, in its declaration or later. */
  readonly values: Span[];
  /** The tokens that name it, apart from its declarations. */
  readonly uses: number[];
}

export function isParameter({ owner, declaration }: Variable): boolean {
  return contains(owner.parameters, declaration);
}

/** Whether no program would shadow this global. Hosts also have such as `name` and `status`. */
export function isStandardGlobal(name: string): boolean {
  return (
    /^([A-Z]|(console|globalThis|parseInt|parseFloat|isNaN|isFinite)$)/.test(name) &&
    name in globalThis
  );
}

const keywords: ReadonlySet<string> = wordSet(
  'arguments async await break case catch class const continue debugger default delete do else ' +
    'extends false finally for function if in instanceof let new null of return static super ' +
    'switch this throw true try typeof undefined var void while with yield',
);
const KEY = '{|, ^ _ :';

/** The source text of one function or class, with each name traced to its declaration. */
export class Script {
  readonly tokens: Tokens;
  readonly scopes: readonly FunctionScope[];
  readonly variables: Variable[] = [];
  private readonly innermost: (FunctionScope | undefined)[];
  private readonly variablesByName: Map<string, Variable[]> = new Map();
  private readonly declarations: Set<number> = new Set();
  private readonly variablesByUse: Map<number, Variable> = new Map();

  constructor(text: string) {
    this.tokens = new Tokens(text);
    this.scopes = functionScopesIn(this.tokens);
    this.innermost = new Array(this.tokens.list.length);
    for (const scope of this.scopes) this.innermost.fill(scope, scope.from, scope.to);
    for (const scope of this.scopes) this.declareParameters(scope);
    for (const index of this.tokens.list.keys()) this.declareLocals(index);
    for (const index of this.tokens.find((place) => this.isReference(place))) this.resolve(index);
  }

  scopeAt(index: number): FunctionScope | undefined {
    return this.innermost[index];
  }

  /** The scope whose receiver a `this` at this place would be. */
  receiverAt(index: number): FunctionScope | undefined {
    let scope = this.innermost[index];
    while (scope?.sort === 'arrow') scope = scope.parent;
    return scope;
  }

  isThis(index: number): boolean {
    return /^(this|super)$/.test(this.tokens.at(index)) && !this.isKey(index);
  }

  /** Whether a token names a variable, of this text or from outside it. */
  isReference(index: number): boolean {
    const { tokens } = this;
    if (tokens.typeAt(index) !== 'name' || keywords.has(tokens.at(index))) return false;
    const isInHeading = index < (this.innermost[index]?.parameters.from ?? Infinity);
    return !(isInHeading || this.isKey(index) || this.declarations.has(index));
  }

  /** Whether a token names a variable from outside the text. */
  isOuter(index: number): boolean {
    return this.isReference(index) && !this.variableAt(index);
  }

  variableAt(index: number): Variable | undefined {
    return this.variablesByUse.get(index);
  }

  /** Whether a token names a property: after a dot, or in an object literal or a pattern. */
  private isKey(index: number): boolean {
    return this.tokens.followsDot(index) || !!this.tokens.match(index, KEY);
  }

  private resolve(index: number): void {
    const [nearest] = (this.variablesByName.get(this.tokens.at(index)) ?? [])
      .filter(({ visibleIn }) => contains(visibleIn, index))
      .sort((a, b) => b.visibleIn.from - a.visibleIn.from);
    if (!nearest) return;
    this.variablesByUse.set(index, nearest);
    nearest.uses.push(index);
    const [value] = this.tokens.match(index + 1, '= _') ?? [];
    if (value) nearest.values.push(this.tokens.valueAt(value));
  }

  private declareParameters(scope: FunctionScope): void {
    this.declare(scope.parameters, scope, scope);
    if (scope.sort !== 'function' || scope.name === undefined) return;
    // A declaration's name is seen around it, and an expression's only inside it.
    const isStatement =
      this.tokens.match(scope.from, '{|; ^') || this.tokens.endsOperand(scope.from - 1);
    const owner = (isStatement && scope.parent) || scope;
    this.declare(only(scope.parameters.from - 1), owner, owner, scope);
  }

  private declareLocals(index: number): void {
    const { tokens } = this;
    const owner = this.innermost[index];
    if (!owner || !/^(var|let|const|catch)$/.test(tokens.at(index)) || this.isKey(index)) return;
    if (tokens.at(index) === 'catch') {
      const [from, to] = tokens.match(index, '} ^ catch _ _') ?? [];
      if (from && to && tokens.at(from) === '(')
        this.declare({ from, to }, owner, { from, to: tokens.after(to) });
      return;
    }
    const visibleIn = tokens.at(index) === 'var' ? owner : this.blockAround(index);
    for (let next = index; next === index || tokens.at(next) === ','; ) {
      const pattern = { from: next + 1, to: tokens.after(next + 1) };
      const [value] = tokens.match(pattern.to, '=|of|in _') ?? [];
      this.declare(pattern, owner, visibleIn, value ? tokens.valueAt(value) : undefined);
      next = value ? tokens.expressionAt(value).to : pattern.to;
    }
  }

  private blockAround(index: number): Span {
    const { tokens } = this;
    const from = tokens.encloser(index);
    let to = tokens.after(from);
    if (tokens.at(from) !== '(') return { from, to };
    // The heading of a loop: its variables last through the statement after it.
    if (tokens.at(to) === '{') return { from, to: tokens.after(to) };
    do to = tokens.expressionAt(to).to + 1;
    while (tokens.at(to - 1) === ',');
    return { from, to };
  }

  /** Declares each name that a pattern binds. */
  private declare(pattern: Span, owner: FunctionScope, visibleIn: Span, value?: Span): void {
    const { tokens } = this;
    for (let index = pattern.from; index < pattern.to; index++) {
      if (tokens.at(index) === '=') index = tokens.expressionAt(index + 1).to - 1;
      else if (tokens.typeAt(index) === 'name' && !tokens.match(index, KEY)) {
        const namesakes = this.variablesByName.get(tokens.at(index)) ?? [];
        this.variablesByName.set(tokens.at(index), namesakes);
        this.declarations.add(index);
        const again = namesakes.find((other) => other.visibleIn === visibleIn);
        const variable = again ?? { declaration: index, owner, visibleIn, values: [], uses: [] };
        if (!again) for (const list of [namesakes, this.variables]) list.push(variable);
        if (value) variable.values.push(value);
      }
    }
  }
}
