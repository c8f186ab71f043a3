/** A synchronous connection to V8's inspector, which can read what the language hides. */

/** The inspector's handle on a value, with the members that are used here. */
export interface RemoteValue {
  readonly objectId?: string;
  readonly value?: unknown;
  readonly unserializableValue?: string;
  readonly description?: string;
}

export interface RemoteProperty {
  readonly name: string;
  /** Absent for an accessor. */
  readonly value?: RemoteValue;
}

interface Answer {
  readonly result: RemoteValue;
  readonly privateProperties?: readonly RemoteProperty[];
  readonly internalProperties?: readonly RemoteProperty[];
}

interface Session {
  post(method: string, params: object, done: (error: unknown, answer?: Answer) => void): void;
  disconnect(): void;
}

interface ProcessWithInspector {
  getBuiltinModule?(name: 'node:inspector'): { Session: new () => Session & { connect(): void } };
  binding(name: 'inspector'): {
    Connection: new (
      onMessage: (text: string) => void,
    ) => { dispatch(text: string): void; disconnect(): void };
  };
}

/** Before Node 20.16, an ES module cannot load `node:inspector` synchronously, but can reach its base. */
function connectThroughBinding(host: ProcessWithInspector): Session {
  let reply: { error?: unknown; result?: Answer } = {};
  const connection = new (host.binding('inspector').Connection)((text) => {
    reply = JSON.parse(text);
  });
  const post: Session['post'] = (method, params, done) => {
    connection.dispatch(JSON.stringify({ id: 1, method, params }));
    done(reply.error, reply.result);
  };
  return Object.assign(connection, { post });
}

/** It names no module in an `import`, so a bundler has nothing to resolve. */
function connect(): Session {
  const host = Reflect.get(globalThis, 'process') as ProcessWithInspector;
  if (!host.getBuiltinModule) return connectThroughBinding(host);
  const session = new (host.getBuiltinModule('node:inspector').Session)();
  session.connect();
  return session;
}

const EXCHANGE_KEY = 'protoclone.inspector';
const objectGroup = 'protoclone';

/** Throws on a host that has no inspector, or one that does not answer at once. */
export class Inspector {
  private readonly session: Session = connect();
  /** The program and the inspector hand values to each other through this object. */
  private readonly exchange: { held?: unknown } = {};
  private readonly exchangeId: string | undefined;

  constructor() {
    // The inspector evaluates in the main realm, and Jest runs tests in another. A function of the
    // session leads to the main realm's `Function.prototype`, which both sides can then reach.
    const meetingPoint = Object.getPrototypeOf(this.session.disconnect);
    const key = Symbol.for(EXCHANGE_KEY);
    try {
      meetingPoint[key] = this.exchange;
      const expression = `Function.prototype[Symbol.for('${EXCHANGE_KEY}')]`;
      this.exchangeId = this.ask('Runtime.evaluate', { expression }).result.objectId;
      this.hiddenPropertiesOf({});
    } catch (error) {
      this.close();
      throw error;
    } finally {
      delete meetingPoint[key];
    }
  }

  /** An object's `#private` members, and the engine's own slots, such as `[[Target]]`. */
  hiddenPropertiesOf(object: object): readonly RemoteProperty[] {
    this.ask('Runtime.releaseObjectGroup', { objectGroup });
    this.exchange.held = object;
    const { objectId } = this.callOnExchange('function () { return this.held; }', []);
    const { privateProperties = [], internalProperties = [] } = this.ask('Runtime.getProperties', {
      objectId,
      ownProperties: true,
      nonIndexedPropertiesOnly: true,
    });
    return [...privateProperties, ...internalProperties];
  }

  /** The real values behind handles from the last call of `hiddenPropertiesOf`. */
  resolve(handles: readonly RemoteValue[]): unknown[] {
    this.callOnExchange('function (...values) { this.held = values; }', handles);
    return this.exchange.held as unknown[];
  }

  close(): void {
    this.session.disconnect();
  }

  private callOnExchange(
    functionDeclaration: string,
    handles: readonly RemoteValue[],
  ): RemoteValue {
    return this.ask('Runtime.callFunctionOn', {
      objectId: this.exchangeId,
      functionDeclaration,
      arguments: handles.map(({ objectId, value, unserializableValue }) =>
        objectId ? { objectId } : { value, unserializableValue },
      ),
      objectGroup,
    }).result;
  }

  private ask(method: string, params: object): Answer {
    let failure: unknown;
    let answer: Answer | undefined;
    this.session.post(method, params, (error, result) => {
      [failure, answer] = [error, result];
    });
    if (!answer) throw failure ?? new Error('The inspector does not answer synchronously.');
    return answer;
  }
}
