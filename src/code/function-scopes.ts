import type { Span, Tokens } from './tokens.js';

/** A function of any sort, or the initializer of a class's field. */
export interface FunctionScope extends Span {
  readonly sort: 'arrow' | 'function' | 'method' | 'field';
  readonly name?: string | undefined;
  /** With their brackets, if they have any. */
  readonly parameters: Span;
  /** The `{` of the class that it is a member of. */
  readonly classBody?: number | undefined;
  readonly isStatic?: boolean;
  parent?: FunctionScope | undefined;
}

const MODIFIER = '*|async|get|set|accessor ^';
const STATEMENT_HEADING = 'if|for|while|switch|catch|with|await ^ (';

/** The first token of a member or function, given its name or its keyword. */
export function withModifiers(tokens: Tokens, name: number): number {
  return tokens.match(name, MODIFIER) ? withModifiers(tokens, name - 1) : name;
}

/** The `{` of each class. */
function classBodiesIn(tokens: Tokens): number[] {
  const isClass = (index: number): boolean =>
    tokens.at(index) === 'class' &&
    !tokens.followsDot(index) &&
    (tokens.at(index + 1) === '{' || tokens.typeAt(index + 1) === 'name');
  const bodyFrom = (index: number): number =>
    ['{', ''].includes(tokens.at(index)) ? index : bodyFrom(tokens.after(index));
  return tokens.find(isClass).map(bodyFrom);
}

function arrowAt(tokens: Tokens, arrow: number): FunctionScope {
  const parameters = { from: tokens.partner(arrow - 1), to: arrow };
  const body = arrow + 1;
  const to = tokens.at(body) === '{' ? tokens.after(body) : tokens.expressionAt(body).to;
  const from = parameters.from - (tokens.match(arrow, 'async _ ^') ? 1 : 0);
  return { sort: 'arrow', from, to, parameters };
}

/** The function or method whose parameters open here, unless a statement's condition does. */
function functionAt(tokens: Tokens, open: number, classBodies: number[]): FunctionScope[] {
  const body = tokens.after(open);
  if (tokens.at(body) !== '{' || classBodies.includes(body)) return [];
  const last = Math.max(0, tokens.partner(open - 1));
  const name = tokens.at(last) === 'function' ? undefined : tokens.keyAt(last);
  const scope = { name, to: tokens.after(body), parameters: { from: open, to: body } };
  const first = withModifiers(tokens, last);
  const keyword = [last, first - 1].find((index) => tokens.at(index) === 'function');
  if (keyword !== undefined)
    return [{ ...scope, sort: 'function', from: withModifiers(tokens, keyword) }];
  const classBody = classBodies.find((other) => other === tokens.encloser(open));
  if (classBody === undefined && last > 0 && tokens.match(open, STATEMENT_HEADING)) return [];
  return [
    {
      ...scope,
      sort: 'method',
      from: first,
      classBody,
      isStatic: !!tokens.match(first, 'static ^'),
    },
  ];
}

/** The initializers and static blocks of a class. */
function fieldsIn(tokens: Tokens, classBody: number): FunctionScope[] {
  const fields: FunctionScope[] = [];
  for (let from = classBody + 1, to = from; from < tokens.partner(classBody); from = to) {
    const isBlock = !!tokens.match(from, 'static ^ {');
    to = tokens.at(from) === '=' ? tokens.expressionAt(from + 1).to : tokens.after(from);
    if (tokens.at(from) !== '=' && !isBlock) continue;
    // It starts at the `=`, so that it encloses a function which is its whole value.
    const [name, parameters] = [tokens.keyAt(from - 1), { from, to: from }];
    const isStatic = isBlock || !!tokens.match(from, 'static _ ^ =');
    fields.push({ sort: 'field', from, to, name, parameters, classBody, isStatic });
  }
  return fields;
}

/** Every scope of a text, outer ones first, each linked to the one around it. */
export function functionScopesIn(tokens: Tokens): FunctionScope[] {
  const classBodies = classBodiesIn(tokens);
  const each = (value: string): number[] => tokens.find((index) => tokens.at(index) === value);
  const scopes = [
    ...classBodies.flatMap((body) => fieldsIn(tokens, body)),
    ...each('=>').map((arrow) => arrowAt(tokens, arrow)),
    ...each('(').flatMap((open) => functionAt(tokens, open, classBodies)),
  ].sort((a, b) => a.from - b.from || b.to - a.to);
  let around: FunctionScope | undefined;
  for (const scope of scopes) {
    while (around && around.to <= scope.from) around = around.parent;
    scope.parent = around;
    around = scope;
  }
  return scopes;
}
