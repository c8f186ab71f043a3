// The harness finds a planted bug in a hand-written clone().
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { checkCloneLaws } from 'protoclone/testing';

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
console.log('\nThe fixed function passes.');
