import { prototypes } from './prototypes.js';

export class Mail {
  static readonly LAYOUT = { width: 600 };
  layout = Mail.LAYOUT;
  to: string[] = [];
  constructor(public subject: string) {}
}

export function registerMail(): void {
  prototypes.registerChecked('welcome', () => new Mail('Welcome!'));
}
