// The harness finds a planted bug in each of two methods that copy.
import assert from 'node:assert/strict';
import * as fc from 'fast-check';
import { assertCopy, checkCloneLaws } from 'protoclone/testing';

type Track = { title: string };

class Playlist {
  constructor(
    readonly tracks: Track[],
    readonly current: Track,
  ) {}

  clone(): Playlist {
    const tracks = this.tracks.map((track) => ({ ...track }));
    return new Playlist(tracks, { ...this.current });
  }
}

const playlists = fc
  .tuple(fc.array(fc.string(), { minLength: 1 }), fc.nat())
  .map(([titles, index]) => {
    const tracks = titles.map((title) => ({ title }));
    return new Playlist(tracks, tracks[index % tracks.length]);
  });

const check = () => checkCloneLaws((playlist) => playlist.clone(), { arbitrary: playlists });

assert.throws(check, ({ message }: Error) => {
  console.log(message);
  return message.includes('"sharing"');
});

function fixedClone({ tracks, current }: Playlist): Playlist {
  const copies = tracks.map((track) => ({ ...track }));
  return new Playlist(copies, copies[tracks.indexOf(current)]);
}

checkCloneLaws(fixedClone, { arbitrary: playlists });
console.log('\nThe fixed function passes.\n');

class Cart {
  readonly id = crypto.randomUUID();
  #items: { sku: string; quantity: number }[] = [];

  add(sku: string): this {
    this.#items.push({ sku, quantity: 1 });
    return this;
  }

  duplicate(): Cart {
    const copy = new Cart();
    copy.#items = [...this.#items];
    return copy;
  }
}

const cart = new Cart().add('anvil');

const checkCart = () => assertCopy(cart, cart.duplicate(), { privateState: true, differs: ['id'] });

assert.throws(checkCart, ({ message }: Error) => {
  console.log(message);
  return message.includes('independent at #items[0]');
});
