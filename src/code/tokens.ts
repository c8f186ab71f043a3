import jsTokens from 'js-tokens';

/** A token that means something: no white space and no comment. */
interface Token {
  readonly type: 'name' | 'privateName' | 'string' | 'literal' | 'punctuator';
  /** As written, except that the pieces of a template are `${`, `,` and `}`. */
  readonly value: string;
  /** Its offsets in the text. */
  readonly start: number;
  readonly end: number;
  readonly startsLine: boolean;
}

/** The tokens from `from` up to, but not including, `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** By the tokenizer's category: the token's type, and its value where that is not as written. */
const categories: Record<string, [Token['type'], string?] | undefined> = {
  IdentifierName: ['name'],
  PrivateIdentifier: ['privateName'],
  StringLiteral: ['string'],
  NoSubstitutionTemplate: ['string'],
  NumericLiteral: ['literal'],
  RegularExpressionLiteral: ['literal'],
  TemplateHead: ['punctuator', '${'],
  TemplateMiddle: ['punctuator', ','],
  TemplateTail: ['punctuator', '}'],
  Punctuator: ['punctuator'],
};

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.split(' '));
}

const openers: ReadonlySet<string> = wordSet('( [ { ${');
const closers: ReadonlySet<string> = wordSet(') ] }');
const operatorWords: ReadonlySet<string> = wordSet(
  'new typeof void delete await yield in of instanceof return throw case else do async function class extends',
);
const assignment: RegExp = /^(([-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)?=|\+\+|--)$/;
/** What a coverage tool puts before each statement, branch and initial value. */
const coverageCounter: RegExp = /\bcov_\w+\(\)\.[sfb](\[\d+])+\+\+[,;]?/g;

function tokenize(text: string): Token[] {
  const code = text.replace(coverageCounter, (counter) => ' '.repeat(counter.length));
  const list: Token[] = [];
  let startsLine = false;
  for (let end = 0; end < code.length; ) {
    const restart = end;
    for (const { type: category, value: written } of jsTokens(code.slice(restart))) {
      const [type, value = written] = categories[category] ?? [];
      // Nobody divides a block. Started anew here, the tokenizer reads a regular expression.
      if (/^\/=?$/.test(written) && list.at(-1)?.value === '}' && end > restart) break;
      if (type) list.push({ type, value, start: end, end: end + written.length, startsLine });
      startsLine = !type && (startsLine || written.includes('\n'));
      end += written.length;
    }
  }
  return list;
}

const wordsOfPattern: Map<string, string[][]> = new Map();

/** A piece of JavaScript as a list of tokens, with its brackets paired. */
export class Tokens {
  readonly list: readonly Token[];
  /** False if a bracket has no partner, in which case the text was misread. */
  readonly isBalanced: boolean = true;
  private readonly partners: number[] = [];
  private readonly enclosers: number[] = [];

  constructor(readonly text: string) {
    this.list = tokenize(text);
    const open: number[] = [];
    for (const [index, { value }] of this.list.entries()) {
      const opener = closers.has(value) ? open.pop() : index;
      if (opener === undefined) this.isBalanced = false;
      this.partners[index] = opener ?? index;
      this.partners[opener ?? index] = index;
      this.enclosers.push(open.at(-1) ?? -1);
      if (openers.has(value)) open.push(index);
    }
    this.isBalanced &&= open.length === 0;
  }

  /** The token's value, or nothing past either end. */
  at(index: number): string {
    return this.list[index]?.value ?? '';
  }

  typeAt(index: number): Token['type'] | undefined {
    return this.list[index]?.type;
  }

  /**
   * Matches a pattern of words, and gives the first token of each `_` in it. A word is a token's value,
   * a choice such as `get|set`, or `_` for any one token or pair of brackets. The pattern starts at
   * `index`, unless a `^` marks the word that stands there.
   */
  match(index: number, pattern: string): number[] | undefined {
    const words =
      wordsOfPattern.get(pattern) ?? pattern.split(' ').map((word) => word.split(/(?<=[^|])\|/));
    wordsOfPattern.set(pattern, words);
    let place = index;
    for (let word = words.findIndex(([first]) => first === '^') - 1; word >= 0; word--) {
      place = words[word]?.[0] === '_' ? Math.min(this.partner(place - 1), place - 1) : place - 1;
    }
    const found: number[] = [];
    for (const choices of words) {
      if (choices[0] === '^') continue;
      if (choices[0] === '_') found.push(place);
      else if (!choices.includes(this.at(place))) return undefined;
      place = choices[0] === '_' ? this.after(place) : place + 1;
    }
    return found;
  }

  /** The other bracket of a pair. Any other token is its own partner. */
  partner(index: number): number {
    return this.partners[index] ?? index;
  }

  /** The token after this one, or after the pair of brackets that this one opens. */
  after(index: number): number {
    return Math.max(index, this.partner(index)) + 1;
  }

  /** The innermost bracket that is open at a token, or -1. */
  encloser(index: number): number {
    return this.enclosers[index] ?? -1;
  }

  textOf({ from, to }: Span): string {
    return this.text.slice(this.list[from]?.start, this.list[to - 1]?.end);
  }

  /** The indices in a span that pass a test. */
  find(test: (index: number) => unknown, span: Span = { from: 0, to: this.list.length }): number[] {
    const found: number[] = [];
    for (let index = span.from; index < span.to; index++) if (test(index)) found.push(index);
    return found;
  }

  some(test: (index: number) => unknown, span?: Span): boolean {
    return this.find(test, span).length > 0;
  }

  /** The key that a name, a `#name` or a string spells. */
  keyAt(index: number): string | undefined {
    if (this.typeAt(index) === 'string') return this.at(index).slice(1, -1);
    return /name/i.test(this.typeAt(index) ?? '') ? this.at(index) : undefined;
  }

  followsDot(index: number): boolean {
    return this.at(index - 1) === '.' || this.at(index - 1) === '?.';
  }

  /** Whether an assignment, `++`, `--` or `delete` changes what the span names. */
  isAssigned({ from, to }: Span): boolean {
    const hasPrefix = this.match(from, '++|--|delete ^') && !this.match(to, '.|?.|[');
    return !!hasPrefix || assignment.test(this.at(to));
  }

  endsOperand(index: number): boolean {
    const value = this.at(index);
    if (this.typeAt(index) === 'punctuator') return closers.has(value) || /^(\+\+|--)$/.test(value);
    return value !== '' && (!operatorWords.has(value) || this.followsDot(index));
  }

  /** Whether a token is the `(` of a call or of a list of parameters, and not of a group. */
  opensArguments(index: number): boolean {
    return this.at(index) === '(' && this.endsOperand(index - 1);
  }

  /** The first token of a path such as `a.b[c]`, given its last. */
  pathStart(last: number): number {
    const from = Math.min(this.partner(last), last);
    if (this.followsDot(from)) return this.pathStart(from - 2);
    return this.at(from) === '[' && this.endsOperand(from - 1) ? this.pathStart(from - 1) : from;
  }

  /** The expression that starts at a token. It ends at a comma, too. */
  expressionAt(from: number): Span {
    let openTernaries = 0;
    let to = from;
    for (; to < this.list.length; to = this.after(to)) {
      const value = this.at(to);
      if (value === ',' || value === ';' || closers.has(value)) break;
      if (value === '?') openTernaries++;
      if (value === ':' && openTernaries-- === 0) break;
      if (to > from && this.followsOmittedSemicolon(to)) break;
    }
    return { from, to };
  }

  /** The part of that expression which gives its value: of `(prepare(), x)`, it is `x`. */
  valueAt(from: number): Span {
    const whole = this.expressionAt(from);
    const isGroup = this.at(from) === '(' && this.after(from) === whole.to;
    const last = isGroup ? this.itemsIn(from).at(-1) : undefined;
    return last ? this.valueAt(last.from) : whole;
  }

  /** The items between a pair of brackets. */
  itemsIn(opener: number): Span[] {
    const items: Span[] = [];
    const end = this.partner(opener);
    for (let from = opener + 1, to = from; from < end; to = this.after(to)) {
      if (to < end && this.at(to) !== ',') continue;
      if (to > from) items.push({ from, to });
      from = to + 1;
    }
    return items;
  }

  followsOmittedSemicolon(index: number): boolean {
    const continues = this.typeAt(index) === 'punctuator' || this.match(index, 'in|instanceof');
    return !!this.list[index]?.startsLine && !continues && this.endsOperand(index - 1);
  }
}

export function contains(span: Span, index: number): boolean {
  return span.from <= index && index < span.to;
}

/** The span of one token. */
export function only(index: number): Span {
  return { from: index, to: index + 1 };
}
