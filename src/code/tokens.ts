import jsTokens from 'js-tokens';

/** A token that means something: no white space and no comment. */
export interface Token {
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

const types: Record<string, Token['type'] | undefined> = {
  IdentifierName: 'name',
  PrivateIdentifier: 'privateName',
  StringLiteral: 'string',
  NumericLiteral: 'literal',
  RegularExpressionLiteral: 'literal',
  NoSubstitutionTemplate: 'literal',
  TemplateHead: 'punctuator',
  TemplateMiddle: 'punctuator',
  TemplateTail: 'punctuator',
  Punctuator: 'punctuator',
};

const templatePieces: Record<string, string | undefined> = {
  TemplateHead: '${',
  TemplateMiddle: ',',
  TemplateTail: '}',
};

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.split(' '));
}

const openers: ReadonlySet<string> = wordSet('( [ { ${');
const closers: ReadonlySet<string> = wordSet(') ] }');
const operatorWords: ReadonlySet<string> = wordSet(
  'new typeof void delete await yield in of instanceof return throw case else do async function class extends',
);
const assignments: ReadonlySet<string> = wordSet(
  '= += -= *= /= %= **= <<= >>= >>>= &= |= ^= &&= ||= ??= ++ --',
);

/** A piece of JavaScript as a list of tokens, with its brackets paired. */
export class Tokens {
  readonly list: Token[] = [];
  private readonly partners: number[] = [];
  private readonly enclosers: number[] = [];

  constructor(readonly text: string) {
    const open: number[] = [];
    let end = 0;
    let startsLine = false;
    for (const { type: category, value: written } of jsTokens(text)) {
      const type = types[category];
      const start = end;
      end += written.length;
      if (!type) {
        startsLine ||= written.includes('\n');
        continue;
      }
      const value = templatePieces[category] ?? written;
      const index = this.list.push({ type, value, start, end, startsLine }) - 1;
      startsLine = false;
      const opener = closers.has(value) ? open.pop() : undefined;
      this.partners.push(opener ?? index);
      if (opener !== undefined) this.partners[opener] = index;
      this.enclosers.push(open.at(-1) ?? -1);
      if (openers.has(value)) open.push(index);
    }
  }

  get length(): number {
    return this.list.length;
  }

  /** The token's value, or nothing past either end. */
  at(index: number): string {
    return this.list[index]?.value ?? '';
  }

  typeAt(index: number): Token['type'] | undefined {
    return this.list[index]?.type;
  }

  /** Whether these values stand in a row from `index` on. */
  reads(index: number, ...values: string[]): boolean {
    return values.every((value, offset) => this.at(index + offset) === value);
  }

  /** The other bracket of a pair. Any other token is its own partner. */
  partner(index: number): number {
    return this.partners[index] ?? index;
  }

  /** The innermost bracket that is open at a token, or -1. */
  encloser(index: number): number {
    return this.enclosers[index] ?? -1;
  }

  textOf({ from, to }: Span): string {
    return this.text.slice(this.list[from]?.start, this.list[to - 1]?.end);
  }

  /** The indices in a span that pass a test. */
  find(test: (index: number) => boolean, span: Span = { from: 0, to: this.length }): number[] {
    const found: number[] = [];
    for (let index = span.from; index < span.to; index++) if (test(index)) found.push(index);
    return found;
  }

  /** The key that a name or a string spells. */
  keyAt(index: number): string | undefined {
    if (this.typeAt(index) === 'string') return this.at(index).slice(1, -1);
    return this.typeAt(index) === 'name' ? this.at(index) : undefined;
  }

  followsDot(index: number): boolean {
    return this.at(index - 1) === '.' || this.at(index - 1) === '?.';
  }

  /** Whether an assignment, `++` or `--` changes what the span names. */
  isAssigned({ from, to }: Span): boolean {
    const before = this.at(from - 1);
    const isWhole = !['.', '[', '?.'].includes(this.at(to));
    return assignments.has(this.at(to)) || (isWhole && (before === '++' || before === '--'));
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

  /** The expression that starts at a token. It ends at a comma, too. */
  expressionAt(from: number): Span {
    let openTernaries = 0;
    let to = from;
    for (; to < this.length; to = this.partner(to) + 1) {
      const value = this.at(to);
      if (value === ',' || value === ';' || closers.has(value)) break;
      if (value === '?') openTernaries++;
      if (value === ':' && openTernaries-- === 0) break;
      if (to > from && this.followsOmittedSemicolon(to)) break;
    }
    return { from, to };
  }

  /** The items between a pair of brackets. */
  itemsIn(opener: number): Span[] {
    const items: Span[] = [];
    const end = this.partner(opener);
    let from = opener + 1;
    for (let index = from; index <= end; index = this.partner(index) + 1) {
      if (index < end && this.at(index) !== ',') continue;
      if (index > from) items.push({ from, to: index });
      if (index === end) break;
      from = index + 1;
    }
    return items;
  }

  private followsOmittedSemicolon(index: number): boolean {
    const { startsLine, type, value } = this.list[index] as Token;
    const continues = type === 'punctuator' || value === 'in' || value === 'instanceof';
    return startsLine && !continues && this.endsOperand(index - 1);
  }
}

export function contains(span: Span, index: number): boolean {
  return span.from <= index && index < span.to;
}
