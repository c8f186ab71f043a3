create table orgs (
  id serial primary key,
  name text not null
);
create table users (
  id serial primary key,
  org_id integer not null references orgs,
  email text not null unique,
  role text not null default 'member'
);
create table projects (
  id serial primary key,
  org_id integer not null references orgs,
  name text not null
);
create table tasks (
  id serial primary key,
  project_id integer not null references projects,
  author_id integer not null references users,
  title text not null
);
create table comments (
  id serial primary key,
  task_id integer not null references tasks,
  author_id integer not null references users,
  body text not null
);
