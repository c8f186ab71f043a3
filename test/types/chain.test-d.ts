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
