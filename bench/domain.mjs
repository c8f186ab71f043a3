// A message of invoices, five levels of class instances deep.

export class CustomerType {
  constructor(code, discount) {
    this.code = code;
    this.discount = discount;
  }
}

export class Customer {
  constructor(id, name, type) {
    this.id = id;
    this.name = name;
    this.type = type;
  }
}

export class Product {
  constructor(sku, title, price) {
    this.sku = sku;
    this.title = title;
    this.price = price;
  }
}

export class Order {
  constructor(number, customer, products) {
    this.number = number;
    this.customer = customer;
    this.products = products;
  }

  get total() {
    const sum = this.products.reduce((total, product) => total + product.price, 0);
    return sum * (1 - this.customer.type.discount);
  }
}

export class Invoice {
  constructor(number, currency, orders) {
    this.number = number;
    this.currency = currency;
    this.orders = orders;
  }
}

export class Message {
  constructor(id, sender, invoices) {
    this.id = id;
    this.sender = sender;
    this.invoices = invoices;
  }
}

export const classes = [Message, Invoice, Order, Customer, CustomerType, Product];

const customer = (id, name) => new Customer(id, name, new CustomerType('retail', 0.1));

const order = (number, buyer) =>
  new Order(number, buyer, [new Product('A-1', 'Anvil', 120), new Product('R-9', 'Rope', 15)]);

/** A tree: every order has a customer of its own. */
export function invoiceMessage() {
  return new Message('m-1', 'billing', [
    new Invoice(1, 'EUR', [order(11, customer(1, 'ACME')), order(12, customer(2, 'Globex'))]),
    new Invoice(2, 'USD', [order(21, customer(1, 'ACME')), order(22, customer(2, 'Globex'))]),
  ]);
}

/** A tree of 200 orders, each with the Date on which it was placed. */
export function datedInvoice() {
  const orders = [];
  for (let number = 0; number < 200; number++) {
    const placed = order(number, customer(number, 'ACME'));
    placed.placed = new Date(1_700_000_000_000 + number * 60_000);
    orders.push(placed);
  }
  return new Invoice(1, 'EUR', orders);
}

/** A graph: orders share their customers, and each order and invoice points back at its holder. */
export function linkedInvoiceMessage() {
  const acme = customer(1, 'ACME');
  const globex = customer(2, 'Globex');
  const message = new Message('m-1', 'billing', [
    new Invoice(1, 'EUR', [order(11, acme), order(12, globex)]),
    new Invoice(2, 'USD', [order(21, acme), order(22, globex)]),
  ]);
  for (const invoice of message.invoices) {
    invoice.message = message;
    for (const each of invoice.orders) each.invoice = invoice;
  }
  return message;
}
