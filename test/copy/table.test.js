import { it } from 'vitest';
import { tableOf } from '../cases/table.js';
import { library } from '../library.js';

it.each(tableOf(library))('%s', (_, run) => run());
