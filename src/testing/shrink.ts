import type { Edge, Ingredient, Recipe } from './recipe.js';

/** The part of a recipe that can be reached from `root`, numbered anew. */
function reachable(recipe: Recipe, root: number): Recipe {
  const numbers = new Map([[root, 0]]);
  for (const index of numbers.keys()) {
    for (const { to } of recipe[index]?.edges ?? []) {
      if (to !== undefined && !numbers.has(to)) numbers.set(to, numbers.size);
    }
  }
  return [...numbers.keys()].map((index) => {
    const ingredient = recipe[index] as Ingredient;
    return {
      ...ingredient,
      edges: ingredient.edges.map((edge) => ({ ...edge, to: numbers.get(edge.to ?? -1) })),
    };
  });
}

/** Simpler recipes, the boldest first. Each has fewer objects, fewer edges or plainer parts. */
export function* simplerRecipes(
  recipe: Recipe,
  allowsPlainObjects: boolean,
  simplerLeaves: (edge: Edge) => Iterable<Edge>,
): Generator<Recipe> {
  const changed = (index: number, change: Partial<Ingredient>): Recipe =>
    reachable(
      recipe.map((old, other) => (other === index ? { ...old, ...change } : old)),
      0,
    );

  for (let root = recipe.length - 1; root > 0; root--) {
    const part = reachable(recipe, root);
    if (part.length < recipe.length) yield part;
  }
  for (const [index, { edges }] of recipe.entries()) {
    for (const edge of edges)
      yield changed(index, { edges: edges.filter((other) => other !== edge) });
  }
  // Merges an object into a neighbour, so that the two ways of a diamond grow shorter.
  for (const [index, { edges }] of recipe.entries()) {
    const holders = recipe.flatMap((other, holder) =>
      other.edges.some(({ to }) => to === index) ? [holder] : [],
    );
    for (const stand of new Set([...edges.map(({ to }) => to), ...holders])) {
      if (stand === undefined || stand === index) continue;
      const redirected = recipe.map((old) => ({
        ...old,
        edges: old.edges.map((edge) => (edge.to === index ? { ...edge, to: stand } : edge)),
      }));
      yield reachable(redirected, index === 0 ? stand : 0);
    }
  }
  for (const [index, { kind, variant, edges, prototype, frozen, sealed }] of recipe.entries()) {
    if (frozen || sealed) yield changed(index, { frozen: false, sealed: false });
    if (allowsPlainObjects && (kind !== 'object' || prototype)) {
      const keyed = edges.map((edge, place) => ({ ...edge, key: edge.key ?? `k${place}` }));
      yield changed(index, { kind: 'object', prototype: undefined, edges: keyed });
    }
    if (prototype && kind !== 'object') yield changed(index, { prototype: undefined });
    if (variant > 0) yield changed(index, { variant: 0 });
    for (const [place, edge] of edges.entries()) {
      const withEdge = (simpler: Edge): Recipe =>
        changed(index, { edges: edges.with(place, simpler) });
      if (edge.style) yield withEdge({ ...edge, style: undefined });
      const key = `k${place}`;
      if (edge.key !== undefined && !/^(k\d+|[a-e])$/.test(String(edge.key)))
        yield withEdge({ ...edge, key });
      for (const simpler of simplerLeaves(edge)) yield withEdge(simpler);
    }
  }
}
