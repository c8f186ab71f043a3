import { type AnyFunction, own, textOf } from '../kinds/reflection.js';
import { isStandardGlobal, Script } from './script.js';
import { only } from './tokens.js';

/** Answers are kept by source text, as each object may have closures of its own with the same code. */
const MAX_ANSWERS = 2000;

function question(ask: (script: Script) => boolean): (value: unknown) => boolean {
  const answers = new Map<string, boolean>();
  return (value) => {
    const text = textOf(value);
    let answer = answers.get(text);
    if (answer === undefined) {
      if (answers.size >= MAX_ANSWERS) answers.clear();
      answer = ask(new Script(text));
      answers.set(text, answer);
    }
    return answer;
  };
}

/** Whether a function acts on the object that it is called on. */
const usesReceiver = question((script) => {
  const [outermost] = script.scopes;
  const isOwn = (index: number): boolean =>
    script.isThis(index) && script.receiverAt(index) === outermost;
  return !!outermost && script.tokens.some(isOwn);
});

const assignsAnything = question(({ tokens }) =>
  tokens.some((index) => tokens.isAssigned(only(index))),
);

/** Whether an own accessor would serve a copy, since it keeps its state on its receiver. */
export function worksThroughThis({ get, set }: PropertyDescriptor): boolean {
  // A setter that assigns nothing, such as one that only throws, has no state to leak.
  return usesReceiver(get ?? set) && (usesReceiver(set) || !assignsAnything(set));
}

/** Whether a function provably uses nothing but its own variables and the standard globals. */
export const capturesNothing: (value: unknown) => boolean = question((script) => {
  const { tokens } = script;
  const isCaptured = (index: number): boolean => {
    const name = tokens.at(index);
    if (script.isThis(index) || name === 'arguments') return !script.receiverAt(index);
    return script.isOuter(index) && !isStandardGlobal(name);
  };
  const isReadable = script.scopes[0]?.from === 0 && !tokens.text.includes('[native code]');
  return isReadable && !tokens.some(isCaptured);
});

/** For a function that `bind` made, the name of the one that it was made from. */
export function boundName(value: AnyFunction): string | undefined {
  const name = own(value, 'name');
  return typeof name === 'string' && name.startsWith('bound ') ? name.slice(6) : undefined;
}

export function haveSameCode(a: unknown, b: unknown): boolean {
  return (
    typeof a === 'function' &&
    typeof b === 'function' &&
    textOf(a) === textOf(b) &&
    boundName(a as AnyFunction) === boundName(b as AnyFunction)
  );
}
