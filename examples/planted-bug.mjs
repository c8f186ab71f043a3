// The harness finds a planted bug in a hand-written clone().
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { checkCloneLaws } from 'protoclone/testing';

class Playlist {
  constructor(tracks, current) {
    this.tracks = tracks;
    this.current = current;
  }

  // The bug: `current` is one of `tracks`, and the copy's is not.
  clone() {
    const tracks = this.tracks.map((track) => ({ ...track }));
    return new Playlist(tracks, { ...this.current });
  }

  fixedClone() {
    const tracks = this.tracks.map((track) => ({ ...track }));
    return new Playlist(tracks, tracks[this.tracks.indexOf(this.current)]);
  }
}

const arbitrary = fc
  .tuple(fc.array(fc.string(), { minLength: 1 }), fc.nat())
  .map(([titles, index]) => {
    const tracks = titles.map((title) => ({ title }));
    return new Playlist(tracks, tracks[index % tracks.length]);
  });

assert.throws(
  () => checkCloneLaws((playlist) => playlist.clone(), { arbitrary }),
  ({ message }) => {
    console.log(message);
    return message.includes('"sharing"');
  },
);

checkCloneLaws((playlist) => playlist.fixedClone(), { arbitrary });
console.log('\nThe fixed method passes.');
