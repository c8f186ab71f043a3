import { withModifiers } from './function-scopes.js';
import type { MemberCode } from './member-code.js';

function isUse({ tokens }: MemberCode, index: number): boolean {
  return tokens.followsDot(index) || tokens.at(index + 1) === 'in';
}

/** The tokens that declare a `#name` for the instances of a class. */
export function privateDeclarationsIn(code: MemberCode): number[] {
  const { tokens } = code;
  const body = tokens.partner(tokens.list.length - 1);
  return tokens.find(
    (index) =>
      tokens.typeAt(index) === 'privateName' &&
      tokens.encloser(index) === body &&
      !isUse(code, index) &&
      !tokens.match(withModifiers(tokens, index), 'static ^'),
  );
}

/** The tokens that use a `#private` instance member. One that is only declared has none. */
export function privateUsesIn(code: MemberCode): number[] {
  const { tokens } = code;
  const uses = tokens.find((index) => tokens.typeAt(index) === 'privateName' && isUse(code, index));
  // A method that was written apart from its class shows no declarations.
  if (tokens.at(0) !== 'class') return uses.filter((use) => code.isInstance(tokens.pathStart(use)));
  const declared = privateDeclarationsIn(code).map((index) => tokens.at(index));
  return uses.filter((use) => declared.includes(tokens.at(use)));
}
