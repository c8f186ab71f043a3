import { classRule, valueRule } from 'protoclone';

/** The rules that a message offers, each pasted into code that has just these names in scope. */
export function offeredRules(message, scope = {}) {
  const names = { classRule, valueRule, ...scope };
  return [...message.matchAll(/^ +((?:classRule|valueRule)\(.*)$/gm)].map(([, code]) => ({
    code,
    rule: new Function(...Object.keys(names), `return ${code}`)(...Object.values(names)),
  }));
}
