/** Up to this size, a search of a list is quicker than making a Map and hashing each object. */
const MAX_LISTED = 40;

/** What a walk has made of an object. `null` while a rule is at work. */
type Target = object | null;

/**
 * What a walk has made of each object, in the order of meeting. A Set, which needs one look-up for a
 * new object where a Map needs two, would gain a twentieth on trees and lose more on other graphs.
 */
export class IdentityMap {
  size = 0;
  /** In use until there is a Map. A literal size lets V8 make them at once, with room for a small graph. */
  private readonly listed: object[] = new Array(12);
  private readonly targets: Target[] = new Array(12);
  private map: Map<object, Target> | undefined = undefined;

  get(source: object): Target | undefined {
    if (this.map !== undefined) return this.map.get(source);
    const index = this.indexOf(source);
    return index < 0 ? undefined : this.targets[index];
  }

  /** For a source that was not met before. */
  add(source: object, target: Target): void {
    const { size } = this;
    if (this.map === undefined && size < MAX_LISTED) {
      this.listed[size] = source;
      this.targets[size] = target;
    } else (this.map ?? this.asMap()).set(source, target);
    this.size = size + 1;
  }

  set(source: object, target: Target): void {
    if (this.map) {
      this.size = this.map.set(source, target).size;
      return;
    }
    const index = this.indexOf(source);
    if (index < 0) this.add(source, target);
    else this.targets[index] = target;
  }

  delete(source: object): void {
    if (this.asMap().delete(source)) this.size--;
  }

  /** Forgets all but the first sources. */
  truncate(size: number): void {
    if (this.map) this.map = new Map([...this.map].slice(0, size));
    this.size = size;
  }

  sources(): object[] {
    return this.map ? [...this.map.keys()] : this.listed.slice(0, this.size);
  }

  private indexOf(source: object): number {
    const { listed, size } = this;
    for (let index = 0; index < size; index++) if (listed[index] === source) return index;
    return -1;
  }

  private asMap(): Map<object, Target> {
    if (this.map) return this.map;
    const map = new Map<object, Target>();
    for (let index = 0; index < this.size; index++) {
      map.set(this.listed[index] as object, this.targets[index] as Target);
    }
    this.map = map;
    return map;
  }
}
