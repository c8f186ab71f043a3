import { type Span, type Tokens, wordSet } from './tokens.js';

/** Code that runs as one: a function of any sort, or the initializer of a class's field. */
export interface Routine extends Span {
  readonly sort: 'arrow' | 'function' | 'method' | 'field';
  readonly name: string | undefined;
  /** With their brackets, if they have any. */
  readonly parameters: Span;
  /** The `{` of the class that it is a member of. */
  readonly classBody?: number | undefined;
  readonly isStatic?: boolean;
  parent?: Routine | undefined;
}

const statementWords: ReadonlySet<string> = wordSet('if for while switch catch with await');

function isKeyword(tokens: Tokens, index: number, word: string): boolean {
  return tokens.at(index) === word && !tokens.followsDot(index);
}

/** The `{` of each class. */
function classBodiesIn(tokens: Tokens): Set<number> {
  const isClass = (index: number): boolean =>
    isKeyword(tokens, index, 'class') &&
    (tokens.at(index + 1) === '{' || tokens.typeAt(index + 1) === 'name');
  return new Set(
    tokens.find(isClass).map((start) => {
      let index = start;
      while (index < tokens.length && tokens.at(index) !== '{') {
        index = Math.max(index, tokens.partner(index)) + 1;
      }
      return index;
    }),
  );
}

function withAsync(tokens: Tokens, from: number): number {
  return tokens.at(from - 1) === 'async' ? from - 1 : from;
}

function arrowAt(tokens: Tokens, arrow: number): Routine {
  const parameters = { from: tokens.partner(arrow - 1), to: arrow };
  const to =
    tokens.at(arrow + 1) === '{'
      ? tokens.partner(arrow + 1) + 1
      : tokens.expressionAt(arrow + 1).to;
  const from = withAsync(tokens, parameters.from);
  return { sort: 'arrow', name: undefined, from, to, parameters };
}

/** The function or method whose parameters open here, unless a statement's condition does. */
function functionAt(tokens: Tokens, open: number, classBodies: Set<number>): Routine | undefined {
  const body = tokens.partner(open) + 1;
  if (tokens.at(body) !== '{' || classBodies.has(body)) return undefined;
  const shared = { to: tokens.partner(body) + 1, parameters: { from: open, to: body } };
  const isNamed = tokens.typeAt(open - 1) === 'name' && tokens.at(open - 1) !== 'function';
  let keyword = open - (isNamed ? 2 : 1);
  if (tokens.at(keyword) === '*') keyword--;
  if (tokens.at(keyword) === 'function') {
    const name = isNamed ? tokens.at(open - 1) : undefined;
    return { sort: 'function', name, from: withAsync(tokens, keyword), ...shared };
  }
  const encloser = tokens.encloser(open);
  const classBody = classBodies.has(encloser) ? encloser : undefined;
  const isMember = classBody !== undefined || open === 1;
  if (!isMember && statementWords.has(tokens.at(open - 1))) return undefined;
  let from = Math.max(0, tokens.partner(open - 1));
  while (['*', 'async', 'get', 'set'].includes(tokens.at(from - 1))) from--;
  const isStatic = tokens.at(from - 1) === 'static';
  return { sort: 'method', name: tokens.keyAt(open - 1), from, classBody, isStatic, ...shared };
}

/** The initializers and static blocks of a class. */
function fieldsIn(tokens: Tokens, classBody: number): Routine[] {
  const fields: Routine[] = [];
  const add = (span: Span, name: string | undefined, isStatic: boolean): void => {
    const parameters = { from: span.from, to: span.from };
    fields.push({ sort: 'field', ...span, name, parameters, classBody, isStatic });
  };
  for (let index = classBody + 1; index < tokens.partner(classBody); ) {
    let next = tokens.partner(index) + 1;
    if (tokens.at(index) === '=') {
      next = tokens.expressionAt(index + 1).to;
      const isStatic = tokens.at(tokens.partner(index - 1) - 1) === 'static';
      // It starts at the `=`, so that it encloses a function which is its whole value.
      add({ from: index, to: next }, tokens.keyAt(index - 1), isStatic);
    } else if (tokens.reads(index - 1, 'static', '{')) {
      add({ from: index, to: next }, undefined, true);
    }
    index = Math.max(next, index + 1);
  }
  return fields;
}

/** Every routine of a text, outer ones first, each linked to the one around it. */
export function routinesIn(tokens: Tokens): Routine[] {
  const classBodies = classBodiesIn(tokens);
  const routines = [...classBodies].flatMap((body) => fieldsIn(tokens, body));
  for (let index = 0; index < tokens.length; index++) {
    const value = tokens.at(index);
    const routine =
      value === '=>'
        ? arrowAt(tokens, index)
        : value === '(' && functionAt(tokens, index, classBodies);
    if (routine) routines.push(routine);
  }
  routines.sort((a, b) => a.from - b.from || b.to - a.to);
  let around: Routine | undefined;
  for (const routine of routines) {
    while (around && around.to <= routine.from) around = around.parent;
    routine.parent = around;
    around = routine;
  }
  return routines;
}
