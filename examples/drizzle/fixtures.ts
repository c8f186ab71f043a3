import { createRegistry, hasMany, idOf } from 'protoclone';
import { insertInto } from './database.js';
import { comments, orgs, projects, tasks, users } from './schema.js';

interface Rows {
  org: typeof orgs.$inferInsert;
  user: typeof users.$inferInsert;
  project: typeof projects.$inferInsert;
  task: typeof tasks.$inferInsert & { comments?: Rows['comment'][] };
  comment: typeof comments.$inferInsert;
}

const inOrg = { orgId: idOf('org') };

export const fixtures = createRegistry<Rows>()
  .register('org', { name: 'Acme' }, { reuse: true, persist: insertInto(orgs) })
  .registerFactory('user', ({ sequence }) => ({ email: `user${sequence}@example.com` }), {
    uses: inOrg,
    persist: insertInto(users),
  })
  .derive('admin', 'user', { role: 'admin' })
  .register('project', { name: 'Website' }, { uses: inOrg, persist: insertInto(projects) })
  .register(
    'comment',
    { body: 'Agreed.' },
    { uses: { taskId: idOf('task'), authorId: idOf('user') }, persist: insertInto(comments) },
  )
  .register(
    'task',
    { title: 'Ship it' },
    {
      uses: {
        projectId: idOf('project'),
        authorId: idOf('user'),
        comments: hasMany('comment', { count: 0, foreignKey: 'taskId' }),
      },
      persist: insertInto(tasks),
    },
  );
