/** What the text of a getter or a setter shows. The engine reads it in its own way. */
import { sourceText } from './built-ins.js';

function withoutText(code: string): string {
  return code.replace(/"[^"\n]*"|'[^'\n]*'|`[^`$]*(`|\$\{)|\/\/.*|\/\*[\s\S]*?\*\//g, '');
}

function isArrowText(code: string): boolean {
  return /^(async ?)?(\(|[\w$]+ ?=>)/.test(code);
}

/** Whether an accessor function acts on the object that it is called on. */
export function followsReceiver(accessor: unknown): boolean {
  const code = sourceText(accessor);
  return !isArrowText(code) && /(^|[^\w$.])this\b/.test(withoutText(code));
}

/** Whether a setter stores its value outside the object that it is called on. */
export function storesElsewhere(setter: unknown): boolean {
  return !followsReceiver(setter) && /[\w\]] ?[-+]?= ?[^=>]/.test(withoutText(sourceText(setter)));
}
