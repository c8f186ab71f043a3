import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { inEntry } from '../../errors/user-function.js';
import { define } from '../../kinds/reflection.js';
import type { KeyMask } from '../../overrides/key-mask.js';
import { ownRelations } from '../../registry/definition.js';
import type { Entry } from '../../registry/entry.js';
import type { Pipeline } from '../../registry/pipeline.js';
import { usesToFile } from '../../registry/relations.js';
import type { Scope } from '../../registry/scope.js';
import { isJsonObject, type Json, MORE, REGISTRY_FORMAT, ROOT } from '../format.js';
import { toJson } from '../writing/json-text.js';

/** Gives a value's JSON, with each type marked where it stands. It is told what the template shares. */
type WriteValue = (value: unknown, shared: readonly unknown[]) => Json;

/** KeyMask as nested objects whose leaves are `true`. */
function claimsAsData(claims: KeyMask | true, seen = new Map<KeyMask, object>()): unknown {
  if (claims === true) return true;
  if (seen.has(claims)) return seen.get(claims);
  const data = {};
  seen.set(claims, data);
  for (const [key, below] of claims) define(data, key, claimsAsData(below, seen));
  return data;
}

function cannotSave(name: string, problem: string): CloneError {
  return new CloneError('UNSERIALIZABLE', `Cannot save ${show(name)}: ${problem}`);
}

/** Whether a variant sets something at a place that `uses` fills. Only its link to its base says so. */
function overridesItsUses(pipeline: Pipeline): boolean {
  const places = Object.keys(pipeline.uses ?? {});
  for (let link: Pipeline | undefined = pipeline; link; link = link.base) {
    const { sets: claims } = link;
    if (places.some((key) => claims === true || claims.has(key))) return true;
  }
  return false;
}

function entryJson(scope: Scope, name: string, write: WriteValue): Json {
  const leadsTo = (other: string, entry: Entry): boolean => scope.follow(other)[1] === entry;
  const entry = scope.resolve(name);
  const binding = scope.lookUp(name)?.[0];
  // A view may hide an alias's target, and a variant's base may be gone or shadowed.
  if (typeof binding === 'string' && leadsTo(binding, entry)) return { aliasOf: binding };
  const pipeline = entry.pipeline();
  const { whole } = pipeline;
  if (!whole || pipeline.hasEach) {
    throw cannotSave(
      name,
      `${whole ? 'an each() runs' : 'a builder runs'} for each of its copies, and text holds no code.\nSave registry.pick(…) of the other names, and register this one again after load.`,
    );
  }
  const { base } = entry;
  const hasBase = !!base && leadsTo(base.name, base.entry);
  if (base && !hasBase && overridesItsUses(pipeline)) {
    throw cannotSave(
      name,
      `it overrides what its base ${show(base.name)} uses, and that base is not being saved.\nSave the two together.`,
    );
  }
  const uses = hasBase ? ownRelations(entry.definition).uses : pipeline.uses;
  const json = inEntry(name, () =>
    write(
      {
        ...(hasBase && { derivedFrom: base.name, sets: claimsAsData(pipeline.sets) }),
        ...(uses && { uses: usesToFile(uses) }),
        template: whole.draft(),
      },
      [...whole.settings.shared, ...whole.kept],
    ),
  );
  if (!isJsonObject(json) || !Object.hasOwn(json, ROOT)) return json;
  return { ...(json[ROOT] as object), [MORE]: json[MORE] as Json };
}

/** A marker and its value go on one line, so that no merge or edit of lines can part them. */
const markedValue: RegExp = /\{\n *("\$:\w+": [^\n]*)\n *\}/g;

/** A registry as the text of format 2. */
export function saveScope(scope: Scope, write: WriteValue): string {
  // Joined here, as an object would put names such as "404" first.
  const entries = scope.names().map((name) => {
    const text = toJson(entryJson(scope, name, write), 2).replace(markedValue, '{ $1 }');
    return `\n${JSON.stringify(name)}: ${text}`.replaceAll('\n', '\n    ');
  });
  return `{\n  "protoclone": ${REGISTRY_FORMAT},\n  "registry": {${entries.join(',')}\n  }\n}\n`;
}
