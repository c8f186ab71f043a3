import { specOf } from './relations.js';

export function belongsTo(name: string, options: object = {}): unknown {
  return specOf('belongsTo', name, options);
}
export function idOf(name: string, options: object = {}): unknown {
  return specOf('idOf', name, options);
}
export function hasMany(name: string, options: object = {}): unknown {
  return specOf('hasMany', name, options);
}
export function hasOne(name: string, options: object = {}): unknown {
  return specOf('hasOne', name, options);
}
