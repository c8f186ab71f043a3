import { own, textOf } from '../kinds/reflection.js';
import { ClosureReader, Closures } from './closures.js';
import { MemberCode, type MemberRole } from './member-code.js';
import { privateUsesIn } from './private-names.js';
import { filesInstanceInStore } from './weak-stores.js';

type MemberText = readonly [text: string, role?: MemberRole, name?: string];

function membersOf(holder: object, role: MemberRole, classText: string): MemberText[] {
  return Reflect.ownKeys(holder).flatMap((key) => {
    const { value, get, set } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
    const isClass = role === 'static' && Object.keys(value?.prototype ?? {}).length > 0;
    return (key === 'constructor' || isClass ? [] : [value, get, set])
      .map(textOf)
      .filter((text) => text && !text.startsWith('class') && !classText.includes(text))
      .map((text): MemberText => [text, role, String(key)]);
  });
}

/** The text of a class holds its methods. That of a constructor function does not. */
function textsOf(prototype: object): MemberText[] {
  const type = own(prototype, 'constructor');
  const text = textOf(type);
  if (/^class\b/.test(text)) return [[text], ...membersOf(prototype, 'method', text)];
  const methods = membersOf(prototype, 'method', '');
  if (!text) return methods;
  return [[text, 'construction'], ...methods, ...membersOf(type as object, 'static', '')];
}

/** What the source text of one class says of its instances. Each question is answered once. */
export class ClassCode {
  /** State that a copy would lack. */
  readonly hiddenState: 'privateMembers' | 'weakStore' | undefined;
  private readonly texts: readonly MemberText[];
  private knownClosures: Closures | undefined;

  constructor(readonly prototype: object) {
    this.texts = textsOf(prototype);
    this.hiddenState = this.findHiddenState();
  }

  get closures(): Closures {
    if (this.knownClosures) return this.knownClosures;
    const closures = new Closures();
    for (const code of this.read()) new ClosureReader(code, closures);
    this.knownClosures = closures;
    return closures;
  }

  /** Tokens are many times the size of their text, so they are not kept. */
  read(): MemberCode[] {
    return this.texts.map((text) => new MemberCode(...text));
  }

  private findHiddenState(): ClassCode['hiddenState'] {
    // Most classes have neither a `#` nor a call that is given the instance, and need no reading.
    const isWorthReading = ([text]: MemberText): boolean => /#|[(=|]\s*this\s*[,;)]/.test(text);
    if (!this.texts.some(isWorthReading)) return undefined;
    const codes = this.read();
    // Where the tokens are no guide, the bare text has to be.
    const usesPrivateNames = (code: MemberCode): boolean =>
      code.tokens.isBalanced ? privateUsesIn(code).length > 0 : code.tokens.text.includes('this.#');
    if (codes.some(usesPrivateNames)) return 'privateMembers';
    return filesInstanceInStore(codes) ? 'weakStore' : undefined;
  }
}

const known: WeakMap<object, ClassCode> = new WeakMap();

export function classCodeOf(prototype: object): ClassCode {
  const code = known.get(prototype) ?? new ClassCode(prototype);
  known.set(prototype, code);
  return code;
}
