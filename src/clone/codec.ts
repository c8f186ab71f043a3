import type { Codec, Plan } from '../rules/plan.js';
import { checkResult, type ErrorSubject, runRule } from '../walk/failure.js';
import { Frame } from '../walk/frame.js';
import { shapeOf } from '../walk/shape.js';
import type { Walk } from '../walk/walk.js';

/** Leaves a frame to be walked whose one value is the source's encoded data. */
export function beginEncoded(source: object, plan: Plan, walk: Walk): undefined {
  const { encode } = plan.codec as Codec;
  const data = runRule(walk.subject(plan), 'encode', () => encode(source));
  walk.seen.set(source, null);
  walk.trail.push(new Frame(source, shapeOf(plan), [data], true));
  return undefined;
}

export function decode(subject: ErrorSubject, data: unknown): object {
  const codec = subject.plan.codec as Codec;
  const result = runRule(subject, 'decode', () => codec.decode.call(undefined, data));
  return checkResult(subject, result, codec.inherited);
}
