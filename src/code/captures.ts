import type { MemberCode } from './member-code.js';
import type { Routine } from './routines.js';
import type { Variable } from './script.js';
import { contains, type Span, wordSet } from './tokens.js';

/**
 * What ties a function to the object that made it: that object itself, or some state that was made
 * along with it, which no reflection can reach.
 */
export type Capture = 'instance' | 'state';

/** Calls of these give primitives, so a variable that holds one is no state. */
const primitiveMakers: ReadonlySet<string> = wordSet(
  'Number String Boolean BigInt Symbol Math parseInt parseFloat now toString toFixed toUpperCase ' +
    'toLowerCase trim join concat replace replaceAll repeat padStart padEnd startsWith endsWith ' +
    'includes indexOf test isArray stringify getTime',
);

/** Whether an expression may make an object: by a literal, by `new`, or by a call. */
function makesObject(code: MemberCode, value: Span): boolean {
  const { tokens } = code;
  // A lowered default parameter.
  if (tokens.find((index) => tokens.at(index) === 'arguments', value).length > 0) return false;
  for (let index = value.from; index < value.to; index = tokens.partner(index) + 1) {
    const token = tokens.at(index);
    const isCall = tokens.opensArguments(index);
    if (token === 'new' || token === '{' || (token === '[' && !tokens.endsOperand(index - 1))) {
      return true;
    }
    if (isCall && ![index - 1, index - 3].some((name) => primitiveMakers.has(tokens.at(name)))) {
      return true;
    }
    const group = { from: index + 1, to: tokens.partner(index) };
    if (token === '(' && !isCall && makesObject(code, group)) return true;
  }
  return false;
}

/** tsc lowers each async function to `run(this, void 0, void 0, body)`, whether or not it uses `this`. */
function isUnusedReceiver(code: MemberCode, index: number): boolean {
  const { tokens } = code;
  if (!tokens.reads(index + 1, ',', 'void', '0', ',', 'void', '0', ',', 'function')) return false;
  const body = code.routineAt(index + 8);
  // For ES5, the body hands it on once more: `return step(this, function …)`.
  const isUse = (inner: number): boolean =>
    code.isThis(inner) && !tokens.reads(inner - 1, '(', 'this', ',', 'function');
  return !!body && tokens.find(isUse, body).length === 0;
}

/** The function that an expression is, or that it only wraps, as a lowered `async` does. */
function wrappedFunction(code: MemberCode, { from, to }: Span): Routine | undefined {
  const { tokens } = code;
  const routine = code.routineAt(from);
  if (routine?.from === from && routine.to === to) return routine;
  const call = tokens.partner(to - 1);
  const [argument, second] =
    tokens.at(from) !== 'new' && tokens.opensArguments(call) ? tokens.itemsIn(call) : [];
  return argument && !second ? wrappedFunction(code, argument) : undefined;
}

function strongest(captures: (Capture | undefined)[]): Capture | undefined {
  return captures.includes('state') ? 'state' : captures.find(Boolean);
}

/** Answers, for the functions that are written inside one class, what each captures. */
export class Captures {
  private readonly known: Map<Variable, Capture | undefined> = new Map();

  constructor(private readonly code: MemberCode) {}

  of(routine: Routine): Capture | undefined {
    return strongest(this.outerTokens(routine).map((index) => this.ofToken(index)));
  }

  /** Whether a function uses nothing from around it but the constants of its module. */
  isSelfContained(routine: Routine): boolean {
    return this.outerTokens(routine).length === 0;
  }

  /** What a value captures by being this token: `this`, or a variable. */
  ofToken(index: number): Capture | undefined {
    if (this.code.isInstance(index)) return 'instance';
    const variable = this.code.variableAt(index);
    if (!variable) return undefined;
    if (!this.known.has(variable)) {
      // Set first, as local functions may call one another.
      this.known.set(variable, undefined);
      this.known.set(variable, this.ofVariable(variable));
    }
    return this.known.get(variable);
  }

  /** The tokens in a function that mean a receiver or a variable of a routine around it. */
  private outerTokens(routine: Routine): number[] {
    const { code } = this;
    return code.tokens.find((index) => {
      const owner = code.isThis(index) ? code.receiverAt(index) : code.variableAt(index)?.routine;
      return (
        !!owner &&
        owner !== routine &&
        contains(owner, routine.from) &&
        !isUnusedReceiver(code, index)
      );
    }, routine);
  }

  private ofVariable(variable: Variable): Capture | undefined {
    const { code } = this;
    const role = code.roleAt(variable.scope.from);
    if (role === 'static') return undefined;
    const isChangedByClosure = variable.uses.some(
      (use) =>
        code.routineAt(use) !== variable.routine &&
        code.tokens.isAssigned({ from: use, to: use + 1 }),
    );
    if (isChangedByClosure) return 'state';
    if (variable.isParameter) return undefined;
    return strongest(
      variable.values.map((value) => this.ofValue(variable, value, role === 'construction')),
    );
  }

  private isOnlyCalled({ uses }: Variable): boolean {
    const { tokens } = this.code;
    return uses.every(
      (use) => ['=', '('].includes(tokens.at(use + 1)) || tokens.reads(use + 1, '.', 'apply'),
    );
  }

  private ofValue(variable: Variable, value: Span, isConstruction: boolean): Capture | undefined {
    const { code } = this;
    const routine = wrappedFunction(code, value);
    const capture = routine && this.of(routine);
    // What a call makes of a tied function, such as a computed signal, is no longer just a function.
    if (routine && (routine.from === value.from || (!capture && this.isOnlyCalled(variable))))
      return capture;
    if (isConstruction && makesObject(code, value)) return 'state';
    const first = code.tokens.at(value.from);
    if (primitiveMakers.has(first) || first === '${') return undefined;
    // Such as `const { items } = this`: a part of the instance.
    const borrows = code.tokens.find((index) => !!this.ofToken(index), value).length > 0;
    return borrows ? 'state' : undefined;
  }
}
