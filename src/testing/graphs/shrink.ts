import type { Edge, GraphSpec, ObjectSpec } from './spec.js';

/** The part of a spec that can be reached from `root`, numbered anew. */
function reachable(spec: GraphSpec, root: number): GraphSpec {
  const numbers = new Map([[root, 0]]);
  for (const index of numbers.keys()) {
    for (const { to } of spec[index]?.edges ?? []) {
      if (to !== undefined && !numbers.has(to)) numbers.set(to, numbers.size);
    }
  }
  return [...numbers.keys()].map((index) => {
    const node = spec[index] as ObjectSpec;
    return {
      ...node,
      edges: node.edges.map((edge) => ({ ...edge, to: numbers.get(edge.to ?? -1) })),
    };
  });
}

/** Simpler specs, the boldest first. Each has fewer objects, fewer edges or plainer parts. */
export function* simplerSpecs(
  spec: GraphSpec,
  allowsPlainObjects: boolean,
  simplerLeaves: (edge: Edge) => Iterable<Edge>,
): Generator<GraphSpec> {
  const changed = (index: number, change: Partial<ObjectSpec>): GraphSpec =>
    reachable(
      spec.map((old, other) => (other === index ? { ...old, ...change } : old)),
      0,
    );

  for (let root = spec.length - 1; root > 0; root--) {
    const part = reachable(spec, root);
    if (part.length < spec.length) yield part;
  }
  for (const [index, { edges }] of spec.entries()) {
    for (const edge of edges)
      yield changed(index, { edges: edges.filter((other) => other !== edge) });
  }
  // Merges an object into a neighbour, so that the two ways of a diamond grow shorter.
  for (const [index, { edges }] of spec.entries()) {
    const holders = spec.flatMap((other, holder) =>
      other.edges.some(({ to }) => to === index) ? [holder] : [],
    );
    for (const neighbour of new Set([...edges.map(({ to }) => to), ...holders])) {
      if (neighbour === undefined || neighbour === index) continue;
      const redirected = spec.map((old) => ({
        ...old,
        edges: old.edges.map((edge) => (edge.to === index ? { ...edge, to: neighbour } : edge)),
      }));
      yield reachable(redirected, index === 0 ? neighbour : 0);
    }
  }
  for (const [index, { kind, choice, edges, prototype, frozen, sealed }] of spec.entries()) {
    if (frozen || sealed) yield changed(index, { frozen: false, sealed: false });
    if (allowsPlainObjects && (kind !== 'object' || prototype)) {
      const keyed = edges.map((edge, place) => ({ ...edge, key: edge.key ?? `k${place}` }));
      yield changed(index, { kind: 'object', prototype: undefined, edges: keyed });
    }
    if (prototype && kind !== 'object') yield changed(index, { prototype: undefined });
    if (choice > 0) yield changed(index, { choice: 0 });
    for (const [place, edge] of edges.entries()) {
      const withEdge = (simpler: Edge): GraphSpec =>
        changed(index, { edges: edges.with(place, simpler) });
      if (edge.style) yield withEdge({ ...edge, style: undefined });
      const key = `k${place}`;
      if (edge.key !== undefined && !/^(k\d+|[a-e])$/.test(String(edge.key)))
        yield withEdge({ ...edge, key });
      for (const simpler of simplerLeaves(edge)) yield withEdge(simpler);
    }
  }
}
