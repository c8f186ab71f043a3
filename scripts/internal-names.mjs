/**
 * Property names that only the library's own code uses. The build shortens them, which no user's
 * minifier may do, and so keeps the main entry point within its size limit. A name must not be here
 * if any option, public method, saved document or other library has it too; CI runs the tests on
 * the build to make sure. The most used come first.
 */
const names = `
  node settings target kind plan options top scope count cursor parent allocate override entry
  kept read via walk slot shape claims snapshot base root seen form parts place resolve bindings
  built constants copier family last make step steps allowed build reachable schema changes follow
  keep nodes slotted take traits visit builtIn chain classText codec enter exposed holders merging
  planFor building counters finish height invalid isLazy isSealed original resolved
  awaitingAfterCopy checkFree close constructors copyInherited copyOf declarations draft
  handedOver isBare lookUp missedPart part patches refusal signature weight byRule checkOpen
  checkOwned completed constant counterFor countsApart descend drain evaluate inherited literal
  only open reaches resolvedAt sharedType variants holds joinParts merge reached refuse
  resolveAnew unbind row
`
  .trim()
  .split(/\s+/);

const letters = 'etnrsoiaclupdfhmygbwkvxjqzETNRSOIACLUPDFHMYGBWKVXJQZ';

/** Fixed, so that the ES module and CommonJS builds can work on each other's objects. */
export const shortNames = Object.fromEntries(
  names.map((name, index) => [
    name,
    letters[index] ?? letters[index % letters.length] + letters[Math.floor(index / letters.length)],
  ]),
);

export const internalNames = new RegExp(`^(${names.join('|')})$`);
