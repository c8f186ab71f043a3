import type { Blueprint, Part } from '../../blueprint/blueprint.js';
import { PartMaker } from '../../blueprint/part-maker.js';
import { beginEncoded } from '../../clone/codec.js';
import type { CloneError } from '../../errors/clone-error.js';
import type { AnyObject } from '../../kinds/reflection.js';
import type { Plan } from '../../rules/plan.js';
import type { Settings } from '../../rules/settings.js';
import { explain, type Refused, uncopyable } from '../../walk/refusal.js';
import type { Place } from '../../walk/trail.js';
import { PASS, Walk } from '../../walk/walk.js';
import { type Ancestor, needsCodec, unserializable } from './unserializable.js';

export interface TextBlueprint extends Blueprint {
  /** The parts that spell the markers of an override. Their keys are written as they are. */
  readonly markers: ReadonlySet<Part>;
}

function holdersOf(place: Place | undefined, settings: Settings): Ancestor[] {
  const holders: Ancestor[] = [];
  for (let link = place; link?.holder; link = link.parent) {
    const plan = settings.planFor(Object.getPrototypeOf(link.holder));
    holders.push({ plan, place: link.parent, key: link.key });
  }
  return holders.reverse();
}

/** `spellMarker` is for overrides: it gives the keys and values that stand for a marker. */
export function captureForText(
  value: unknown,
  settings: Settings,
  spellMarker?: (source: object) => AnyObject | undefined,
): TextBlueprint {
  const markers = new Set<Part>();
  // Text has no use for copy functions. A codec's part has the encoded data as its one value.
  const byRule = (source: object, plan: Plan, walk: Walk): unknown => {
    const fields = spellMarker?.(source);
    if (!fields) return plan.codec ? beginEncoded(source, plan, walk) : PASS;
    const part = walk.begin(fields, settings.planFor(Object.prototype)) as Part;
    markers.add(part);
    return part;
  };
  const refuse = (refused: Refused): CloneError => {
    const { plan, refusal, place } = refused;
    if (refusal.reason === 'unreadable') return uncopyable(refused, settings);
    return unserializable(needsCodec(plan, explain(refusal)), place, holdersOf(place, settings));
  };
  const maker = new PartMaker(byRule, refuse);
  return { ...maker.blueprintOf(value, new Walk(settings, maker)), markers };
}
