import 'reflect-metadata';
import { Expose, Transform, Type } from 'class-transformer';
import { Card, Customer, Payment, Transfer } from './decorated.js';

/** What `emitDecoratorMetadata` records, by which class-transformer knows a Map. */
const declaredAs = (type: unknown) => Reflect.metadata('design:type', type);

const byPayment = (keepDiscriminatorProperty = false) =>
  Type(() => Payment, {
    keepDiscriminatorProperty,
    discriminator: {
      property: 'by',
      subTypes: [
        { value: Card, name: 'card' },
        { value: Transfer, name: 'transfer' },
      ],
    },
  });

export class Shop {
  size = 0;

  @Type(() => Customer)
  @declaredAs(Map)
  customers = new Map<string, Customer>();

  @byPayment()
  first?: Payment;

  @byPayment(true)
  kept?: Payment;

  @byPayment()
  others: Payment[] = [];

  owner = new Customer();
  shelf = { width: 1 };
  notes: unknown = null;

  @Type(() => Number)
  rent = 0;

  @Type(() => Boolean)
  isOpen = false;

  get label(): string {
    return `${this.size}`;
  }
}

export class Task {
  @Type(() => Date)
  due?: Date;

  @Expose({ name: 'starts_at' })
  @Type(() => Date)
  start?: Date;

  @Type(() => Date)
  @declaredAs(Map)
  steps?: Map<string, Date>;

  @Type(() => Date)
  reminders: Date[] = [];

  @Transform(({ value }) => new Date(value))
  american?: Date;

  @Type(() => Date)
  @Transform(({ obj }) => new Date(obj.european.split('/').reverse().join('-')))
  european?: Date;

  @Transform(({ value }) => Object.assign(new Customer(), { name: value.fullName }))
  owner = new Customer();

  note = '';
}

export class Wallet {
  #cents = 0;
  calls = 0;
  spend = () => ++this.calls;
  onEmpty?: () => void;

  @byPayment()
  payment?: Payment;

  @Expose()
  get cents(): number {
    return this.#cents;
  }

  set cents(cents: number) {
    this.#cents = cents;
  }
}

export class Enemy {
  @Expose({ name: 'hit_points' })
  @Type(() => Number)
  hp = 1;

  @Type(() => Date)
  born = new Date(0);

  @Type(() => Customer)
  master = Object.assign(new Customer(), { name: 'Mordred', city: 'Camlann' });

  @Type(() => Customer)
  squire: Customer | null = null;

  @byPayment()
  loot: Payment = new Card();

  readonly name: string;

  constructor(name: string) {
    this.name = name.toUpperCase();
  }
}
