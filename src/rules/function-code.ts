import { textOf } from '../kinds/reflection.js';

/** Source text without its comments, and with each string, pattern and template text as `""`. */
export function codeOf(text: string): string {
  const token =
    /(\/\/.*|\/\*[\s\S]*?\*\/)|(["'])(?:\\[\s\S]|(?!\2).)*\2|\/(?<=(?:[(,=:[!&|?{};>]|return)\s*\/)(?:\\.|\[(?:\\.|[^\]\\\n])*]|[^/\\[\n])+\/|[`{}]/g;
  const templateText = /(?:\\[\s\S]|[^\\])*?(`|\$\{|$)/y;
  // For each open brace, whether it is a template's `${`.
  const braces: boolean[] = [];
  let code = '';
  let from = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    let [found] = match;
    if (found === '{') braces.push(false);
    else if (found === '`' || (found === '}' && braces.pop())) {
      templateText.lastIndex = token.lastIndex;
      if (templateText.exec(text)?.[1] === '${') braces.push(true);
      token.lastIndex = templateText.lastIndex || text.length;
      found = '""';
    } else if (found !== '}') found = match[1] ? ' ' : '""';
    code += text.slice(from, match.index) + found;
    from = token.lastIndex;
  }
  return code + text.slice(from);
}

export function isArrow(text: string): boolean {
  return /^(async\s*)?(\(|[\w$]+\s*=>)/.test(text);
}

export function usesThis(text: string): boolean {
  return /(?<![\w$]|[^.]\.)(this|super)(?![\w$])/.test(codeOf(text));
}

/** Whether an own accessor would serve a copy, since it keeps its state on its receiver. */
export function worksThroughThis({ get, set }: PropertyDescriptor): boolean {
  const onReceiver = (text: string): boolean => !isArrow(text) && usesThis(text);
  const setter = textOf(set);
  // A setter that assigns nothing, such as one that only throws, has no state to leak.
  return (
    onReceiver(textOf(get ?? set)) && (onReceiver(setter) || !/[^=!<>]=[^=>]/.test(codeOf(setter)))
  );
}
