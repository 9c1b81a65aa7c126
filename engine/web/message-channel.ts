import { queueTask } from '../native/events.idl.ts';
import { DOMException } from './dom-exception.ts';
import { createMessageEvent, type MessageEvent } from './event-types.ts';
import { createEventTarget, defineEventHandlers, type EventHandler, EventTarget, fireEvent } from './events/index.ts';
import {
  deserialize,
  type StructuredSerializeOptions,
  serialize,
  structuredClone,
  toTransferable,
  toTransferList,
} from './structured-clone/index.ts';
import {
  createSlot,
  defineInterface,
  illegalConstructor,
  requireArguments,
  toSequenceIfIterable,
} from './webidl/index.ts';

interface Message {
  data: unknown;
  ports: MessagePort[];
  next?: Message;
}

/** One end of a channel. A transfer moves it from one port to another, with the messages that wait in it. */
interface Endpoint {
  port?: MessagePort;
  peer?: Endpoint;
  first?: Message;
  last?: Message;
  isStarted: boolean;
}

/** A port that is closed, or that was transferred, has no endpoint. */
const portSlot = createSlot<{ endpoint: Endpoint | undefined }>('MessagePort');

function createPort(endpoint: Endpoint): MessagePort {
  const port = portSlot.set(createEventTarget<MessagePort>(Object.create(MessagePort.prototype)), { endpoint });
  endpoint.port = port;
  endpoint.isStarted = false;
  return port;
}

function deliverOne(endpoint: Endpoint): void {
  const { first, port } = endpoint;
  if (!first || !port || !endpoint.isStarted) return;
  endpoint.first = first.next;
  if (!first.next) endpoint.last = undefined;
  fireEvent(port, createMessageEvent(first.data, '', first.ports));
}

function send(endpoint: Endpoint, message: Message): void {
  if (endpoint.last) endpoint.last.next = message;
  else endpoint.first = message;
  endpoint.last = message;
  if (endpoint.isStarted) queueTask(() => deliverOne(endpoint));
}

function start(port: EventTarget): void {
  const { endpoint } = portSlot.get(port, 'start');
  if (!endpoint || endpoint.isStarted) return;
  endpoint.isStarted = true;
  for (let message = endpoint.first; message; message = message.next) queueTask(() => deliverOne(endpoint));
}

function takeEndpoint(port: MessagePort, member: string): Endpoint | undefined {
  const state = portSlot.get(port, member);
  const { endpoint } = state;
  state.endpoint = undefined;
  return endpoint;
}

/** One end of a `MessageChannel`. An open port does not keep the program running. @global */
export class MessagePort extends EventTarget {
  /** Setting it also calls `start()`. */
  declare onmessage: EventHandler<MessageEvent>;
  declare onmessageerror: EventHandler<MessageEvent>;

  private constructor() {
    super();
    throw illegalConstructor('MessagePort');
  }

  /** Sends a structured clone of `message`, which the other port receives in a later task. */
  postMessage(message: unknown, transfer: Iterable<object> | StructuredSerializeOptions | undefined = undefined): void {
    const state = portSlot.get(this, 'postMessage');
    requireArguments(arguments.length, 1, 'MessagePort.postMessage()');
    const place = 'MessagePort.postMessage(): transfer';
    const transferList = toSequenceIfIterable(transfer, toTransferable, place) ?? toTransferList(transfer, place);
    if (transferList.includes(this)) throw new DOMException(`${place} holds the sending port`, 'DataCloneError');
    const serialized = serialize(message, transferList, structuredClone, 'this runtime');
    const ports = serialized.attachments.filter((object) => portSlot.find(object)) as MessagePort[];
    if (state.endpoint?.peer) send(state.endpoint.peer, { data: deserialize(serialized), ports });
  }

  /** Begins to deliver messages. Until then they wait. */
  start(): void {
    start(this);
  }

  /** Ends the channel. The other port still receives what was sent before. */
  close(): void {
    const endpoint = takeEndpoint(this, 'close');
    if (endpoint?.peer) endpoint.peer.peer = undefined;
    if (endpoint) endpoint.port = undefined;
  }
}
defineEventHandlers(MessagePort.prototype, ['message'], start);
defineEventHandlers(MessagePort.prototype, ['messageerror']);
defineInterface(MessagePort, {
  canTransfer: (port) => !!portSlot.get(port, 'postMessage').endpoint,
  transfer: (port) => createPort(takeEndpoint(port, 'postMessage') as Endpoint),
});

const channelSlot = createSlot<{ port1: MessagePort; port2: MessagePort }>('MessageChannel');

/** Two ports within one runtime: what is posted to one arrives at the other. @global */
export class MessageChannel {
  constructor() {
    const first: Endpoint = { isStarted: false };
    const second: Endpoint = { isStarted: false, peer: first };
    first.peer = second;
    channelSlot.set(this, { port1: createPort(first), port2: createPort(second) });
  }

  get port1(): MessagePort {
    return channelSlot.get(this, 'port1').port1;
  }

  get port2(): MessagePort {
    return channelSlot.get(this, 'port2').port2;
  }
}
defineInterface(MessageChannel);
