import type { ClassCode } from '../code/class-code.js';
import { ClosureReader } from '../code/closures.js';
import type { FunctionScope } from '../code/function-scopes.js';
import type { KeyedValue } from '../code/keyed-values.js';
import type { MemberCode } from '../code/member-code.js';
import { privateDeclarationsIn } from '../code/private-names.js';
import { isParameter, isStandardGlobal, type Variable } from '../code/script.js';
import { contains, only, type Span } from '../code/tokens.js';
import { isIteration, isIterationCallback, useOf } from '../code/uses.js';

/*
 * What advice must know of a class before it tells anyone to call the constructor for a copy. No
 * verdict on a copy depends on this file, so where the code is unclear, it assumes the worst.
 */

/** A constructor's parameter, or one key of a parameter that is an object of options. */
export interface Parameter {
  readonly name: string;
  readonly isOptional: boolean;
  /** The field that the constructor gives this very value, where no other code assigns that field. */
  readonly field: string | undefined;
  /** Whether a function that the constructor makes goes on using it. */
  readonly isCaptured: boolean;
  /** Whether the constructor does nothing with it but put it into that field. */
  readonly isOnlyStored: boolean;
  readonly keys: readonly Parameter[];
}

export interface PrivateFieldCode {
  readonly name: string;
  /** The getter that returns it as it is. */
  readonly getter: string | undefined;
  /** Whether only that getter and its setter name it, as where a compiler made it for an `accessor`. */
  readonly isBehindAccessor: boolean;
  /** Whether it holds only functions that the constructor ties to the instance. */
  readonly holdsOwnFunctions: boolean;
  /** Whether what a call made of such a function is changed later, as a store is and a wrapper is not. */
  readonly mayHoldState: boolean;
}

export interface Construction {
  /** Nothing if the class has no constructor of its own. */
  readonly parameters: readonly Parameter[] | undefined;
  readonly privateFields: readonly PrivateFieldCode[];
  readonly makesTiedFunctions: boolean;
  /** Whether those functions use variables other than parameters, which a new instance starts anew. */
  readonly hasCapturedLocals: boolean;
  /** Whether it may change an object that it is given, as by `parent.children.push(this)`. */
  readonly mayChangeArguments: boolean;
}

const PLAIN_GETTER = 'get _ ( ) { return this . ^ _ ;|}';
const PLAIN_SETTER = 'set _ _ { this . ^ _ = _ ;|}';
const MEMBER_CALL = '_ . _ (';
const FIELD_CALL = '_ (';
const EMPTY_LISTS: readonly string[] = ['[]', 'newSet()', 'newSet'];
const PROMISE_EXECUTOR = 'new Promise ( ^';
const OPTION = '_ .|?. _';
const DESTRUCTURED_KEY = '{|, ^ _ ,|=|}';
const RENAMED_KEY = '{|, _ : ^';
const CALL_FOR_A_RESULT = '(|!|=|&&|?|, ^';

/** One text of a class, and which of its tokens run when an instance is made. */
class ConstructorCode {
  private readonly reader: ClosureReader;
  private readonly constructorScope: FunctionScope | undefined;

  constructor(
    readonly code: MemberCode,
    private readonly calledMethods: ReadonlySet<unknown>,
  ) {
    this.reader = new ClosureReader(code);
    this.constructorScope = code.scopes.find(
      ({ from, parent, sort }) =>
        !parent && sort !== 'field' && code.roleAt(from) === 'construction',
    );
  }

  constructs(index: number): boolean {
    const { code } = this;
    const name = code.name ?? code.memberAt(index)?.name;
    const role = code.roleAt(index);
    return role === 'construction' || (role === 'method' && this.calledMethods.has(name));
  }

  /** The tokens that name a field after a dot. */
  private mentionsOf(field: string): number[] {
    const { tokens } = this.code;
    return tokens.find((index) => tokens.at(index) === field && tokens.followsDot(index));
  }

  private isReassigned(field: string): boolean {
    const { code } = this;
    return this.mentionsOf(field).some(
      (index) =>
        (code.roleAt(index) !== 'construction' || !!code.scopeAt(index)?.parent) &&
        code.tokens.isAssigned({ from: code.tokens.pathStart(index), to: index + 1 }),
    );
  }

  private isCaptured(variable: Variable): boolean {
    return variable.uses.some((use) => this.reader.captures.isLate(use, variable));
  }

  private parameter(name: string, isOptional: boolean, uses: Span[], of: Variable): Parameter {
    const isUse = ({ from, to }: Span): boolean =>
      uses.some((use) => use.from === from && use.to === to);
    const stored = this.reader.keyedValues.find(
      ({ place, value }) => place === 'ownField' && isUse(value),
    )?.key;
    const mentions = this.mentionsOf(stored ?? '').filter((index) => this.constructs(index));
    const { tokens } = this.code;
    const isConverted =
      uses.some((use) => tokens.isAssigned(use)) ||
      mentions.filter((index) =>
        tokens.isAssigned({ from: tokens.pathStart(index), to: index + 1 }),
      ).length > 1;
    return {
      name,
      isOptional,
      field: stored && !isConverted && !this.isReassigned(stored) ? stored : undefined,
      isCaptured: this.isCaptured(of),
      isOnlyStored: uses.length === 1 && mentions.length === 1,
      keys: [],
    };
  }

  /** The variables that a pattern such as `{ id, name: title }` declares. */
  private keysIn(pattern: number): Parameter[] {
    const { tokens, variables } = this.code;
    return variables.flatMap((variable) => {
      const { declaration, uses } = variable;
      const [key] =
        tokens.match(declaration, RENAMED_KEY) ?? tokens.match(declaration, DESTRUCTURED_KEY) ?? [];
      if (!key || tokens.encloser(declaration) !== pattern) return [];
      const isOptional = !!tokens.match(declaration, '_ =');
      return this.parameter(tokens.at(key), isOptional, uses.map(only), variable);
    });
  }

  /** The keys that the constructor reads, by `options.key` or by `const { key } = options`. */
  private keysReadFrom(options: Variable): Parameter[] {
    const { tokens } = this.code;
    const paths = new Map<string, Span[]>();
    const destructured = options.uses.flatMap((use) => {
      const [, key] = tokens.match(use, OPTION) ?? [];
      if (key && !tokens.match(key, '_ (') && tokens.at(key) !== 'length')
        paths.set(tokens.at(key), [
          ...(paths.get(tokens.at(key)) ?? []),
          { from: use, to: key + 1 },
        ]);
      const [pattern] = tokens.match(use, 'const|let|var _ = ^') ?? [];
      return pattern && tokens.at(pattern) === '{' ? this.keysIn(pattern) : [];
    });
    const read = [...paths].map(([key, uses]) => this.parameter(key, true, uses, options));
    return [...destructured, ...read];
  }

  parameters(): Parameter[] | undefined {
    const { constructorScope } = this;
    const { tokens, variables } = this.code;
    if (!constructorScope) return undefined;
    return tokens.itemsIn(constructorScope.parameters.from).map(({ from }) => {
      const isRest = tokens.at(from) === '...';
      const isOptional = isRest || !!tokens.match(from, '_ =');
      const variable = variables.find(({ declaration }) => declaration === from);
      if (variable) {
        const whole = this.parameter(
          tokens.at(from),
          isOptional,
          variable.uses.map(only),
          variable,
        );
        return whole.field ? whole : { ...whole, keys: this.keysReadFrom(variable) };
      }
      const keys = tokens.at(from) === '{' ? this.keysIn(from) : [];
      const within = { from, to: tokens.expressionAt(from).to };
      const isCaptured = variables.some(
        (other) =>
          contains(within, other.declaration) &&
          this.isCaptured(other) &&
          !keys.some((key) => key.isCaptured),
      );
      return { name: '', isOptional, field: undefined, isCaptured, isOnlyStored: false, keys };
    });
  }

  /** Whether the code changes what a field holds here, other than by calling the field itself. */
  private changesValueAt(mention: number): boolean {
    const { tokens } = this.code;
    const field = { from: tokens.pathStart(mention), to: mention + 1 };
    return !tokens.match(mention, FIELD_CALL) && useOf(this.code, field) === 'changes';
  }

  /** Whether a field's value is a tied function, a wrapper of one, or a literal of them that stays as it is. */
  private isOwnFunctions(value: Span, mentions: readonly number[]): boolean {
    const { code, reader } = this;
    const { tokens } = code;
    const callsOwnKey = (index: number): boolean => {
      const [, called = -1] = tokens.match(index, MEMBER_CALL) ?? [];
      return reader.keyedValues.some(
        (entry) => entry.key === tokens.at(called) && contains(value, entry.value.from),
      );
    };
    const isChanged = (index: number): boolean => !callsOwnKey(index) && this.changesValueAt(index);
    const holdsOnlyFunctions = (): boolean =>
      tokens
        .itemsIn(value.from)
        .every(
          (item) =>
            code.scopeAt(item.to - 1)?.to === item.to ||
            reader.made.some(({ to }) => to === item.to),
        );
    return reader.made.some(({ from }) => {
      if (from === value.from || !contains(value, from)) return from === value.from;
      if (tokens.match(value.from, '{|[')) return holdsOnlyFunctions() && !mentions.some(isChanged);
      const call = tokens.encloser(from);
      return (
        tokens.opensArguments(call) &&
        tokens.pathStart(call - 1) === value.from &&
        !isIteration(tokens, call)
      );
    });
  }

  /** Whether a list starts empty, gets only the constructor's tied functions, and then stays as it is. */
  private isListOfOwnFunctions(given: readonly KeyedValue[], mentions: readonly number[]): boolean {
    const { tokens } = this.code;
    const added = given.filter(({ place }) => place === 'list');
    return (
      added.length > 0 &&
      added.length === mentions.filter((index) => this.changesValueAt(index)).length &&
      given.every(({ place, value }) =>
        place === 'list'
          ? this.constructs(value.from) && this.isOwnFunctions(value, [])
          : EMPTY_LISTS.includes(tokens.textOf(value).replace(/\s/g, '')),
      )
    );
  }

  privateFields(): PrivateFieldCode[] {
    const { code } = this;
    const { tokens } = code;
    const fields = privateDeclarationsIn(code).filter((index) => !tokens.match(index, '_ ('));
    return fields.map((declaration) => {
      const name = tokens.at(declaration);
      const mentions = this.mentionsOf(name);
      const [getter] = mentions.flatMap((index) => tokens.match(index, PLAIN_GETTER) ?? []);
      const given = this.reader.keyedValues.filter(({ key }) => key === name);
      const assigned = given.find(
        ({ place, value }) => place !== 'list' && this.isOwnFunctions(value, mentions),
      );
      const holdsOwnFunctions =
        !this.isReassigned(name) && (!!assigned || this.isListOfOwnFunctions(given, mentions));
      const isCallResult =
        !!assigned &&
        !tokens.match(assigned.value.from, '{|[') &&
        !this.reader.made.some(({ from }) => from === assigned.value.from);
      const mayHoldState =
        holdsOwnFunctions && isCallResult && mentions.some((index) => this.changesValueAt(index));
      const isBehindAccessor =
        !!getter &&
        mentions.length === 2 &&
        mentions.some((index) => tokens.match(index, PLAIN_SETTER));
      return {
        name,
        getter: getter ? tokens.at(getter) : undefined,
        isBehindAccessor,
        holdsOwnFunctions,
        mayHoldState,
      };
    });
  }

  makesTiedFunctions(): boolean {
    return this.reader.made.some(({ from }) => this.constructs(from));
  }

  hasCapturedLocals(): boolean {
    const { code } = this;
    const isFunction = ({ from, to }: Span): boolean =>
      code.scopes.some((scope) => scope.from === from && scope.to === to);
    const runsAtOnce = (scope: FunctionScope): boolean => {
      const isCallback =
        isIterationCallback(code.tokens, scope) ||
        !!code.tokens.match(scope.from, PROMISE_EXECUTOR);
      return !scope.parent || (isCallback && runsAtOnce(scope.parent));
    };
    const isState = (variable: Variable): boolean =>
      runsAtOnce(variable.owner) &&
      this.constructs(variable.declaration) &&
      this.isCaptured(variable) &&
      !code.isInstance(variable.uses[0]) &&
      (isParameter(variable)
        ? variable.owner !== this.constructorScope
        : !variable.values.every(isFunction));
    return (
      code.variables.some(isState) ||
      this.reader.made.some(({ from, capture }) => capture === 'state' && this.constructs(from))
    );
  }

  mayChangeArguments(): boolean {
    const { code } = this;
    const { tokens } = code;
    const handsOnInstance = (index: number): boolean => {
      if (!code.isInstance(index) || !tokens.match(index, '=|(|, ^ _ ;|,|)|}')) return false;
      const callee = tokens.pathStart(tokens.encloser(index) - 1);
      const isKept = tokens.match(index, '. bind ( ^') || isStandardGlobal(tokens.at(callee));
      return this.constructs(index) && !isKept && !tokens.match(index, 'var|let|const _ = ^');
    };
    const changes = (use: number): boolean =>
      useOf(code, only(use)) === 'changes' &&
      (!tokens.match(use, CALL_FOR_A_RESULT) || code.mentionsInstance(tokens.expressionAt(use)));
    const parameters = code.variables.filter(({ owner }) => owner === this.constructorScope);
    return (
      tokens.some(handsOnInstance) ||
      parameters
        .filter(isParameter)
        .some((variable) =>
          variable.uses.some((use) => !this.reader.captures.isLate(use, variable) && changes(use)),
        )
    );
  }
}

/** The names of the methods that a constructor calls on the instance, also through other methods. */
function methodsCalledIn(codes: readonly MemberCode[]): Set<unknown> {
  const called = new Set<unknown>();
  for (let known = -1; known < called.size; ) {
    known = called.size;
    for (const code of codes) {
      for (const index of code.tokens.find((token) => code.isInstance(token))) {
        const [, method] = code.tokens.match(index, MEMBER_CALL) ?? [];
        const member = code.memberAt(index);
        const isRun =
          code.roleAt(index) === 'construction' || called.has(code.name ?? member?.name);
        // What a field's arrow function calls runs later.
        const isLater = code.scopeAt(index) !== member && member?.sort === 'field';
        if (method && isRun && !isLater) called.add(code.tokens.at(method));
      }
    }
  }
  return called;
}

/** One for each class of a chain, as a base's constructor may call a subclass's method. */
export function constructionsOf(classes: readonly ClassCode[]): Construction[] {
  const texts = classes.map((code) => code.read());
  const called = methodsCalledIn(texts.flat());
  return texts.map((members) => {
    const codes = members.map((code) => new ConstructorCode(code, called));
    return {
      parameters: codes[0]?.parameters(),
      privateFields: codes[0]?.privateFields() ?? [],
      makesTiedFunctions: codes.some((code) => code.makesTiedFunctions()),
      hasCapturedLocals: codes.some(
        (code) => !code.code.tokens.isBalanced || code.hasCapturedLocals(),
      ),
      mayChangeArguments: codes.some((code) => code.mayChangeArguments()),
    };
  });
}
