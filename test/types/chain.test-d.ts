import { createRegistry } from 'protoclone';
import { expectTypeOf, it } from 'vitest';

it('keeps every type along a chain of 150 registrations', () => {
  // biome-ignore format: a table.
  const registry = createRegistry()
    .register('t0', { k0: 0 }).register('t1', { k1: 0 }).register('t2', { k2: 0 }).register('t3', { k3: 0 }).register('t4', { k4: 0 })
    .register('t5', { k5: 0 }).register('t6', { k6: 0 }).register('t7', { k7: 0 }).register('t8', { k8: 0 }).register('t9', { k9: 0 })
    .register('t10', { k10: 0 }).register('t11', { k11: 0 }).register('t12', { k12: 0 }).register('t13', { k13: 0 }).register('t14', { k14: 0 })
    .register('t15', { k15: 0 }).register('t16', { k16: 0 }).register('t17', { k17: 0 }).register('t18', { k18: 0 }).register('t19', { k19: 0 })
    .register('t20', { k20: 0 }).register('t21', { k21: 0 }).register('t22', { k22: 0 }).register('t23', { k23: 0 }).register('t24', { k24: 0 })
    .register('t25', { k25: 0 }).register('t26', { k26: 0 }).register('t27', { k27: 0 }).register('t28', { k28: 0 }).register('t29', { k29: 0 })
    .register('t30', { k30: 0 }).register('t31', { k31: 0 }).register('t32', { k32: 0 }).register('t33', { k33: 0 }).register('t34', { k34: 0 })
    .register('t35', { k35: 0 }).register('t36', { k36: 0 }).register('t37', { k37: 0 }).register('t38', { k38: 0 }).register('t39', { k39: 0 })
    .register('t40', { k40: 0 }).register('t41', { k41: 0 }).register('t42', { k42: 0 }).register('t43', { k43: 0 }).register('t44', { k44: 0 })
    .register('t45', { k45: 0 }).register('t46', { k46: 0 }).register('t47', { k47: 0 }).register('t48', { k48: 0 }).register('t49', { k49: 0 })
    .register('t50', { k50: 0 }).register('t51', { k51: 0 }).register('t52', { k52: 0 }).register('t53', { k53: 0 }).register('t54', { k54: 0 })
    .register('t55', { k55: 0 }).register('t56', { k56: 0 }).register('t57', { k57: 0 }).register('t58', { k58: 0 }).register('t59', { k59: 0 })
    .register('t60', { k60: 0 }).register('t61', { k61: 0 }).register('t62', { k62: 0 }).register('t63', { k63: 0 }).register('t64', { k64: 0 })
    .register('t65', { k65: 0 }).register('t66', { k66: 0 }).register('t67', { k67: 0 }).register('t68', { k68: 0 }).register('t69', { k69: 0 })
    .register('t70', { k70: 0 }).register('t71', { k71: 0 }).register('t72', { k72: 0 }).register('t73', { k73: 0 }).register('t74', { k74: 0 })
    .register('t75', { k75: 0 }).register('t76', { k76: 0 }).register('t77', { k77: 0 }).register('t78', { k78: 0 }).register('t79', { k79: 0 })
    .register('t80', { k80: 0 }).register('t81', { k81: 0 }).register('t82', { k82: 0 }).register('t83', { k83: 0 }).register('t84', { k84: 0 })
    .register('t85', { k85: 0 }).register('t86', { k86: 0 }).register('t87', { k87: 0 }).register('t88', { k88: 0 }).register('t89', { k89: 0 })
    .register('t90', { k90: 0 }).register('t91', { k91: 0 }).register('t92', { k92: 0 }).register('t93', { k93: 0 }).register('t94', { k94: 0 })
    .register('t95', { k95: 0 }).register('t96', { k96: 0 }).register('t97', { k97: 0 }).register('t98', { k98: 0 }).register('t99', { k99: 0 })
    .register('t100', { k100: 0 }).register('t101', { k101: 0 }).register('t102', { k102: 0 }).register('t103', { k103: 0 }).register('t104', { k104: 0 })
    .register('t105', { k105: 0 }).register('t106', { k106: 0 }).register('t107', { k107: 0 }).register('t108', { k108: 0 }).register('t109', { k109: 0 })
    .register('t110', { k110: 0 }).register('t111', { k111: 0 }).register('t112', { k112: 0 }).register('t113', { k113: 0 }).register('t114', { k114: 0 })
    .register('t115', { k115: 0 }).register('t116', { k116: 0 }).register('t117', { k117: 0 }).register('t118', { k118: 0 }).register('t119', { k119: 0 })
    .register('t120', { k120: 0 }).register('t121', { k121: 0 }).register('t122', { k122: 0 }).register('t123', { k123: 0 }).register('t124', { k124: 0 })
    .register('t125', { k125: 0 }).register('t126', { k126: 0 }).register('t127', { k127: 0 }).register('t128', { k128: 0 }).register('t129', { k129: 0 })
    .register('t130', { k130: 0 }).register('t131', { k131: 0 }).register('t132', { k132: 0 }).register('t133', { k133: 0 }).register('t134', { k134: 0 })
    .register('t135', { k135: 0 }).register('t136', { k136: 0 }).register('t137', { k137: 0 }).register('t138', { k138: 0 }).register('t139', { k139: 0 })
    .register('t140', { k140: 0 }).register('t141', { k141: 0 }).register('t142', { k142: 0 }).register('t143', { k143: 0 }).register('t144', { k144: 0 })
    .register('t145', { k145: 0 }).register('t146', { k146: 0 }).register('t147', { k147: 0 }).register('t148', { k148: 0 }).register('t149', { k149: 0 });
  expectTypeOf(registry.create('t0', { k0: 1 })).toEqualTypeOf<{ k0: number }>();
  expectTypeOf(registry.create('t149')).toEqualTypeOf<{ k149: number }>();
  // @ts-expect-error: another template's key
  registry.create('t75', { k76: 1 });
});

it('does so with every way of registering', () => {
  // biome-ignore format: a table.
  const registry = createRegistry().register('t0', { k0: 0 })
    .registerFactory('t1', ({ create }) => ({ k1: create('t0').k0 })).derive('t2', 't1', {}).registerChecked('t3', () => ({ k3: 0 })).register('t4', { k4: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t5', ({ create }) => ({ k5: create('t0').k0 })).derive('t6', 't5', {}).registerChecked('t7', () => ({ k7: 0 })).register('t8', { k8: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t9', ({ create }) => ({ k9: create('t0').k0 })).derive('t10', 't9', {}).registerChecked('t11', () => ({ k11: 0 })).register('t12', { k12: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t13', ({ create }) => ({ k13: create('t0').k0 })).derive('t14', 't13', {}).registerChecked('t15', () => ({ k15: 0 })).register('t16', { k16: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t17', ({ create }) => ({ k17: create('t0').k0 })).derive('t18', 't17', {}).registerChecked('t19', () => ({ k19: 0 })).register('t20', { k20: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t21', ({ create }) => ({ k21: create('t0').k0 })).derive('t22', 't21', {}).registerChecked('t23', () => ({ k23: 0 })).register('t24', { k24: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t25', ({ create }) => ({ k25: create('t0').k0 })).derive('t26', 't25', {}).registerChecked('t27', () => ({ k27: 0 })).register('t28', { k28: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t29', ({ create }) => ({ k29: create('t0').k0 })).derive('t30', 't29', {}).registerChecked('t31', () => ({ k31: 0 })).register('t32', { k32: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t33', ({ create }) => ({ k33: create('t0').k0 })).derive('t34', 't33', {}).registerChecked('t35', () => ({ k35: 0 })).register('t36', { k36: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t37', ({ create }) => ({ k37: create('t0').k0 })).derive('t38', 't37', {}).registerChecked('t39', () => ({ k39: 0 })).register('t40', { k40: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t41', ({ create }) => ({ k41: create('t0').k0 })).derive('t42', 't41', {}).registerChecked('t43', () => ({ k43: 0 })).register('t44', { k44: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t45', ({ create }) => ({ k45: create('t0').k0 })).derive('t46', 't45', {}).registerChecked('t47', () => ({ k47: 0 })).register('t48', { k48: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t49', ({ create }) => ({ k49: create('t0').k0 })).derive('t50', 't49', {}).registerChecked('t51', () => ({ k51: 0 })).register('t52', { k52: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t53', ({ create }) => ({ k53: create('t0').k0 })).derive('t54', 't53', {}).registerChecked('t55', () => ({ k55: 0 })).register('t56', { k56: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t57', ({ create }) => ({ k57: create('t0').k0 })).derive('t58', 't57', {}).registerChecked('t59', () => ({ k59: 0 })).register('t60', { k60: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t61', ({ create }) => ({ k61: create('t0').k0 })).derive('t62', 't61', {}).registerChecked('t63', () => ({ k63: 0 })).register('t64', { k64: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t65', ({ create }) => ({ k65: create('t0').k0 })).derive('t66', 't65', {}).registerChecked('t67', () => ({ k67: 0 })).register('t68', { k68: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t69', ({ create }) => ({ k69: create('t0').k0 })).derive('t70', 't69', {}).registerChecked('t71', () => ({ k71: 0 })).register('t72', { k72: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t73', ({ create }) => ({ k73: create('t0').k0 })).derive('t74', 't73', {}).registerChecked('t75', () => ({ k75: 0 })).register('t76', { k76: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t77', ({ create }) => ({ k77: create('t0').k0 })).derive('t78', 't77', {}).registerChecked('t79', () => ({ k79: 0 })).register('t80', { k80: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t81', ({ create }) => ({ k81: create('t0').k0 })).derive('t82', 't81', {}).registerChecked('t83', () => ({ k83: 0 })).register('t84', { k84: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t85', ({ create }) => ({ k85: create('t0').k0 })).derive('t86', 't85', {}).registerChecked('t87', () => ({ k87: 0 })).register('t88', { k88: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t89', ({ create }) => ({ k89: create('t0').k0 })).derive('t90', 't89', {}).registerChecked('t91', () => ({ k91: 0 })).register('t92', { k92: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t93', ({ create }) => ({ k93: create('t0').k0 })).derive('t94', 't93', {}).registerChecked('t95', () => ({ k95: 0 })).register('t96', { k96: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t97', ({ create }) => ({ k97: create('t0').k0 })).derive('t98', 't97', {}).registerChecked('t99', () => ({ k99: 0 })).register('t100', { k100: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t101', ({ create }) => ({ k101: create('t0').k0 })).derive('t102', 't101', {}).registerChecked('t103', () => ({ k103: 0 })).register('t104', { k104: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t105', ({ create }) => ({ k105: create('t0').k0 })).derive('t106', 't105', {}).registerChecked('t107', () => ({ k107: 0 })).register('t108', { k108: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t109', ({ create }) => ({ k109: create('t0').k0 })).derive('t110', 't109', {}).registerChecked('t111', () => ({ k111: 0 })).register('t112', { k112: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t113', ({ create }) => ({ k113: create('t0').k0 })).derive('t114', 't113', {}).registerChecked('t115', () => ({ k115: 0 })).register('t116', { k116: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t117', ({ create }) => ({ k117: create('t0').k0 })).derive('t118', 't117', {}).registerChecked('t119', () => ({ k119: 0 })).register('t120', { k120: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t121', ({ create }) => ({ k121: create('t0').k0 })).derive('t122', 't121', {}).registerChecked('t123', () => ({ k123: 0 })).register('t124', { k124: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t125', ({ create }) => ({ k125: create('t0').k0 })).derive('t126', 't125', {}).registerChecked('t127', () => ({ k127: 0 })).register('t128', { k128: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t129', ({ create }) => ({ k129: create('t0').k0 })).derive('t130', 't129', {}).registerChecked('t131', () => ({ k131: 0 })).register('t132', { k132: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t133', ({ create }) => ({ k133: create('t0').k0 })).derive('t134', 't133', {}).registerChecked('t135', () => ({ k135: 0 })).register('t136', { k136: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t137', ({ create }) => ({ k137: create('t0').k0 })).derive('t138', 't137', {}).registerChecked('t139', () => ({ k139: 0 })).register('t140', { k140: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t141', ({ create }) => ({ k141: create('t0').k0 })).derive('t142', 't141', {}).registerChecked('t143', () => ({ k143: 0 })).register('t144', { k144: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t145', ({ create }) => ({ k145: create('t0').k0 })).derive('t146', 't145', {}).registerChecked('t147', () => ({ k147: 0 })).register('t148', { k148: 0, t: { k0: 0 } }, { uses: { t: 't0' } })
    .registerFactory('t149', ({ create }) => ({ k149: create('t0').k0 }));
  expectTypeOf(registry.create('t149')).toEqualTypeOf<{ k149: number }>();
  expectTypeOf(registry.create('t146')).toEqualTypeOf<{ k145: number }>();
});
