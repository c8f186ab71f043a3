import { readFileSync } from 'node:fs';
import { classRule, createCloner, valueRule } from '../../dist/index.js';
import { classesIn, firstFix, pasteRule, withHooks } from '../first-fix.js';
import { judge, mended } from './census.js';
import { application } from './untuned/application.js';

const applicationText = readFileSync(new URL('./untuned/application.js', import.meta.url), 'utf8');

/** The subject with its source changed first, so that a fix which starts anew shows. */
function used({ build, read, change }) {
  const buildUsed = () => {
    const object = build();
    change?.(object);
    return object;
  };
  return { build: buildUsed, read, change };
}

function messageFor({ build }) {
  try {
    createCloner().clone(build());
  } catch ({ message }) {
    return message;
  }
}

/**
 * What comes of the first fix for a refused subject: `right`, `refused` or `wrong`. It is `factory`
 * where the message leads with `registerFactory`, and `foreign` where it asks for a method in a
 * package's class, which a user cannot edit.
 */
export async function judgeFirstFix(name, original) {
  const { rule, hooks, factory } = firstFix(messageFor(original));
  if (factory) return 'factory';
  if (hooks && !(name in application)) return 'foreign';
  const pasted = hooks && encodeURIComponent(withHooks(applicationText, hooks));
  const subject = pasted
    ? (await import(`data:text/javascript,${pasted}`)).application[name]
    : original;
  const names = { classRule, valueRule, ...classesIn(subject.build()) };
  const copier = mended({ rules: rule ? [pasteRule(rule, names)] : [] });
  const verdicts = [subject, used(subject)].map((tried) => judge(tried, copier));
  return ['wrong', 'refused', 'right'].find((verdict) => verdicts.includes(verdict));
}
