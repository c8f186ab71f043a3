import { isStandardGlobal, type Script, type Variable } from './script.js';
import { contains, only, type Span, type Tokens } from './tokens.js';

/** What an expression does with a value. To hand it on is to return it, pass it or store it. */
export type ValueUse = 'reads' | 'handsOn' | 'changes';

const changingMethod: RegExp =
  /^(set([A-Z]|$)|(add|delete|clear|push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|sub|link)$)/;
const formatterMethod: RegExp =
  /^(format(Range)?(ToParts)?|compare|select|segment|of|resolvedOptions|encode)$/;
const builtIns: readonly unknown[] = ['', 0, [], /./, Map.prototype, Set.prototype, Date.prototype];

/** Whether a built-in type has a method of this name, which changes nothing. */
function isReadingMethod(name: string): boolean {
  const isBuiltIn = formatterMethod.test(name) || builtIns.some((type) => name in Object(type));
  return isBuiltIn && !changingMethod.test(name);
}

const ITERATION =
  '. find|findLast|findIndex|filter|map|flatMap|forEach|reduce|some|every|sort|from|get ^ (';
const ARGUMENT = '(|, ^';
const ELEMENT_LOOK_UP = '. get|at|find|findLast ^ (';
const CHANGED_ARGUMENT =
  'Object|Reflect . assign|defineProperty|defineProperties|set|deleteProperty ( ^';
const VISITED_VALUES = 'Object . values|entries ^ _ . forEach|map';
const BORROWED_METHOD = '. _ . call|apply ( ^';
/** What may stand before and after a value that is no operand. */
const [startsValue, endsValue] = [
  /^([([{,:=?]|=>|return|yield|await|\|\||&&|\?\?)$/,
  /^([)\]},;:=]|\|\||\?\?|)$/,
];

/** Whether this call runs the functions that it is given at once, and keeps none of them. */
export function isIteration(tokens: Tokens, call: number): boolean {
  return !!tokens.match(call, ITERATION);
}

/** Whether a function is itself an argument of such a call, and not one that the argument returns. */
export function isIterationCallback(tokens: Tokens, { from }: Span): boolean {
  return !!tokens.match(from, ARGUMENT) && isIteration(tokens, tokens.encloser(from));
}

function useOfWhole({ tokens }: Script, { from, to }: Span): ValueUse {
  const [borrowed = -1] = tokens.match(from, BORROWED_METHOD) ?? [];
  if (tokens.match(from, CHANGED_ARGUMENT) || changingMethod.test(tokens.at(borrowed)))
    return 'changes';
  const isLast = endsValue.test(tokens.at(to)) || tokens.followsOmittedSemicolon(to);
  if (!isLast || !startsValue.test(tokens.at(from - 1))) return 'reads';
  const open = tokens.encloser(from);
  const isIndex = tokens.at(open) === '[' && tokens.endsOperand(open - 1);
  const isOnlyShown =
    tokens.opensArguments(open) &&
    (tokens.match(open, 'if|while|switch ^') ||
      isStandardGlobal(tokens.at(tokens.pathStart(open - 1))) ||
      (tokens.followsDot(open - 1) && isReadingMethod(tokens.at(open - 1))));
  return isIndex || isOnlyShown || tokens.at(open) === '${' ? 'reads' : 'handsOn';
}

/** The name of the method that the bracket at `call` calls, by `.name(` or by `['name'](`. */
function methodAt(tokens: Tokens, call: number): string {
  if (tokens.followsDot(call - 1)) return tokens.at(call - 1);
  const [key = -1] = tokens.match(call, '[ _ ] ^') ?? [];
  return (tokens.typeAt(key) === 'string' && tokens.keyAt(key)) || '';
}

/** Whether a destructuring assignment writes to this place, as in `[list[0], list[1]] = …`. */
export function isInAssignedPattern(tokens: Tokens, { from, to }: Span): boolean {
  const open = tokens.encloser(from);
  const isItem = tokens.match(from, '[|,|:|... ^') && tokens.match(to, ',|]|}');
  if (!isItem || !tokens.match(open, '[|{') || tokens.endsOperand(open - 1)) return false;
  const pattern = { from: open, to: tokens.after(open) };
  return tokens.at(pattern.to) === '=' || isInAssignedPattern(tokens, pattern);
}

/** The brackets through which the code goes on with a value, as in `(a ?? b).push(1)` or `[...a][0]`. */
function bracketsAround(tokens: Tokens, { from, to }: Span): Span | undefined {
  const open = tokens.encloser(from);
  if (tokens.match(open, VISITED_VALUES))
    return { from: tokens.pathStart(open - 1), to: tokens.after(open) };
  if (tokens.endsOperand(open - 1) || !endsValue.test(tokens.at(to))) return undefined;
  const isGroup = tokens.at(open) === '(' && startsValue.test(tokens.at(from - 1));
  const isIndexedList = tokens.at(open) === '[' && tokens.at(tokens.after(open)) === '[';
  return isGroup || isIndexedList ? { from: open, to: tokens.after(open) } : undefined;
}

/**
 * Follows a value through its properties, its built-in methods, and the variables that get it or its
 * parts. An unknown method counts as a change, except on an element, which may be anybody's. With
 * `distrustsCalls`, every call counts.
 */
export function useOf(script: Script, reference: Span, distrustsCalls = false): ValueUse {
  const { tokens } = script;
  const followed = new Set<Variable>();
  const isChanged = (variable: Variable, isElement: boolean): boolean =>
    !followed.has(variable) &&
    !!followed.add(variable) &&
    variable.uses.some((use) => follow(only(use), isElement) === 'changes');
  const follow = (start: Span, startsAtElement: boolean): ValueUse => {
    const { from } = start;
    // Such as `for (const row of Object.values(rows))`.
    const isLoopedOver = (value: Span): boolean =>
      contains(value, from) && !!tokens.match(value.from, 'of ^');
    const loopVariables = script.variables.filter(({ values }) => values.some(isLoopedOver));
    if (loopVariables.some((variable) => isChanged(variable, true))) return 'changes';
    let [to, isElement] = [start.to, startsAtElement];
    for (; tokens.match(to, '.|?.|[|(') || tokens.followsDot(to); to = tokens.after(to)) {
      isElement ||= tokens.at(to) === '[';
      if (tokens.at(to) !== '(') continue;
      const method = methodAt(tokens, to);
      const isHarmless = isElement ? !changingMethod.test(method) : isReadingMethod(method);
      // A callback's first parameter gets each element, or for `reduce` its second.
      const takesElements = ({ owner, declaration }: Variable): boolean =>
        tokens.encloser(owner.from) === to &&
        !!tokens.match(declaration, method === 'reduce' ? ', ^' : '( ^');
      const callbacks = script.variables.filter(takesElements);
      if (distrustsCalls || !isHarmless || callbacks.some((taker) => isChanged(taker, true)))
        return 'changes';
      if (!tokens.match(to, ELEMENT_LOOK_UP)) return 'reads';
      isElement = true;
    }
    const isPart = to > start.to;
    const reached = { from, to };
    const isWritten = tokens.isAssigned(reached) || isInAssignedPattern(tokens, reached);
    const isBracketed = tokens.at(from) === '(';
    if (isWritten && (isPart || isBracketed)) return 'changes';
    const around = bracketsAround(tokens, reached);
    if (around && follow(around, isElement) === 'changes') return 'changes';
    const takers = script.variables.filter(({ values }) =>
      values.some((value) => value.from === from),
    );
    if (takers.some((taker) => isChanged(taker, isElement))) return 'changes';
    return isPart ? 'reads' : useOfWhole(script, start);
  };
  return follow(reference, false);
}
