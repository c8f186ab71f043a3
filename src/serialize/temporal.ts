import { own } from '../kinds/reflection.js';
import { type ClassRule, classRule } from '../rules/class-rule.js';
import type { Codec, Plan } from '../rules/plan.js';
import { cachePlans, type Settings } from '../rules/settings.js';

const typeNames = [
  'Duration',
  'Instant',
  'PlainDate',
  'PlainDateTime',
  'PlainMonthDay',
  'PlainTime',
  'PlainYearMonth',
  'ZonedDateTime',
] as const;

type TypeName = (typeof typeNames)[number];

/** The `Temporal` namespace, of the host or of a polyfill. */
export type TemporalTypes = { readonly [Name in TypeName]: { from(text: string): object } };

export function isTemporal(value: unknown): value is TemporalTypes {
  return typeNames.every((name) => typeof Object(value)[name]?.from === 'function');
}

class TemporalCodec implements Codec {
  readonly inherited = false;

  constructor(private readonly type: TemporalTypes[TypeName]) {}

  encode = (source: object): string => source.toString();

  decode = (data: unknown): object => {
    if (typeof data !== 'string') throw new TypeError('a Temporal value is written as a string');
    return this.type.from(data);
  };
}

export function isTemporalCodec(codec: Codec | undefined): boolean {
  return codec instanceof TemporalCodec;
}

/** Such as `Temporal.PlainDate`, for the type's own prototype. A subclass needs a rule. */
export function temporalNameOf({ prototype }: Plan): string | undefined {
  const tag = prototype && own(prototype, Symbol.toStringTag);
  return typeNames.map((name) => `Temporal.${name}`).find((name) => name === tag);
}

export function temporalRules(temporal: TemporalTypes): ClassRule[] {
  return typeNames.map((name) => classRule(temporal[name] as never, { name: `Temporal.${name}` }));
}

/** Settings under which Temporal's values are encoded, where a copy would share them. */
export function withTemporalCodecs(settings: Settings, temporal: TemporalTypes): Settings {
  const planFor = cachePlans((prototype) => {
    const plan = settings.planFor(prototype);
    const name = plan.sharedType && !plan.codec && temporalNameOf(plan);
    if (!name) return plan;
    return { ...plan, codec: new TemporalCodec(temporal[name.split('.')[1] as TypeName]) };
  });
  return { ...settings, planFor };
}
