import type { MemberCode } from './member-code.js';

/** The `#names` that a class declares for its instances. */
function declaredIn(code: MemberCode): Map<string, number> {
  const { tokens } = code;
  const body =
    code.routines.find((routine) => !routine.parent)?.classBody ??
    tokens.partner(tokens.length - 1);
  const declarations = tokens.find((index) => {
    if (tokens.typeAt(index) !== 'privateName' || tokens.encloser(index) !== body) return false;
    if (code.routineAt(index)?.sort === 'field') return false;
    let first = index;
    while (['*', 'async', 'get', 'set', 'accessor'].includes(tokens.at(first - 1))) first--;
    return tokens.at(first - 1) !== 'static' && !isUse(code, index);
  });
  return new Map(declarations.map((index) => [tokens.at(index), index]));
}

function isUse({ tokens }: MemberCode, index: number): boolean {
  return tokens.followsDot(index) || tokens.at(index + 1) === 'in';
}

/** The tokens that use a `#private` instance member. One that is only declared has none. */
export function usesOfPrivateNames(code: MemberCode): number[] {
  const { tokens } = code;
  const uses = tokens.find((index) => tokens.typeAt(index) === 'privateName' && isUse(code, index));
  // A method that was written apart from its class shows no declarations.
  if (tokens.at(0) !== 'class') return uses.filter((index) => code.isInstance(index - 2));
  const declared = declaredIn(code);
  return uses.filter((index) => declared.has(tokens.at(index)));
}

/** Whether a method assigns to a private member, so that a new instance may differ from an old one. */
export function changesPrivateNames(code: MemberCode): boolean {
  const { tokens } = code;
  return usesOfPrivateNames(code).some((index) => {
    const callsIntoIt = tokens.at(index + 1) === '.' && tokens.at(index + 3) === '(';
    const mayChange = callsIntoIt || tokens.isAssigned({ from: index - 2, to: index + 1 });
    return mayChange && code.routineAt(index)?.name !== 'constructor';
  });
}
