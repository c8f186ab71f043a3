import 'reflect-metadata';
import { Exclude, Expose, Transform, Type } from 'class-transformer';

export const built = { invoices: 0 };

export class Customer {
  name = '';
  city = '';
}

export class Payment {}

export class Card extends Payment {
  digits = '';
}

export class Transfer extends Payment {
  iban = '';
}

export class Order {
  @Type(() => Customer)
  customer = new Customer();

  @Type(() => Payment, {
    discriminator: {
      property: 'by',
      subTypes: [
        { value: Card, name: 'card' },
        { value: Transfer, name: 'transfer' },
      ],
    },
  })
  payment?: Payment;
}

export class Invoice {
  @Expose({ name: 'invoice_no' })
  number = 0;

  @Transform(({ value }) => String(value).toUpperCase(), { toClassOnly: true })
  currency = 'EUR';

  @Type(() => Date)
  issued = new Date(0);

  @Type(() => Order)
  orders: Order[] = [];

  @Type(() => Customer)
  customer = new Customer();

  @Exclude()
  secret = 'default';

  constructor() {
    built.invoices++;
  }
}
