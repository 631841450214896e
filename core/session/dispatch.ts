import { synchronous } from '../arguments.js';
import { OpenMessage, PCErr } from '../base/codecs.js';
import { BaseErrors } from '../base/errors.js';
import { elementsOf, type Holder, is } from '../codec/access.js';
import { type Message, type PcepObject, UnknownMessage, UnknownObject } from '../codec/definitions.js';
import type { DecodeError } from '../codec/faults.js';
import type { Registry } from '../codec/registry.js';
import { type ErrorDefinition, messageOf, PcepError } from '../errors.js';
import { quote } from '../text.js';
import { type Grammar, type Production, splitGroups } from './grammar.js';
import type { Group, Received } from './groups.js';
import type { Hooks } from './hooks.js';
import type { Session } from './session.js';

/** The parts of a session that dispatch needs beyond the public ones. */
export interface DispatchPort extends Session {
  /** 1 for each plugin that is not in use with this peer. */
  readonly blocked: Uint8Array;
  readonly inbox: { readonly turnIsOver: boolean };
  /** Leaves the rest of a message for this session's next turn. */
  interrupt(message: Message, rest: () => void): void;
  refuse(errors: readonly PcepError[], subjects: readonly PcepObject[]): void;
  unknownMessage(error: PcepError): void;
  report(error: PcepError, subjects?: readonly PcepObject[]): void;
}

/** Takes a message of an established session through grammar and checks to its handlers, and back. */
export class Dispatcher {
  /** The errors that elements of plugins not in use have declared for themselves. */
  private readonly unwelcome = new Map<string, ErrorDefinition>();
  /** The objects that are such elements, or can hold one. */
  private readonly suspect = new Set<string>();
  /** The groups of each message that has arrived, less those of plugins not in use. */
  private readonly inUse = new Map<string, readonly Production[]>();

  constructor(
    private readonly session: DispatchPort,
    private readonly registry: Registry,
    private readonly grammar: Grammar,
    private readonly hooks: Hooks,
  ) {}

  /** Call when negotiation is over. */
  start(): void {
    for (const { definition, owner } of this.registry.byKind.values()) {
      if (this.session.blocked[owner] && definition.unnegotiated)
        this.unwelcome.set(definition.kind, definition.unnegotiated);
    }
    for (const { definition, children } of this.unwelcome.size
      ? this.registry.objects.members.values()
      : []) {
      const inside = [...(children?.members.values() ?? [])].map((child) => child.definition);
      if ([definition, ...inside].some(({ kind }) => this.unwelcome.has(kind)))
        this.suspect.add(definition.kind);
    }
  }

  /** `faults` are malformed TLVs and subobjects; each costs only the group that it is in. */
  receive(message: Message, faults: readonly DecodeError[]): void {
    const { session } = this;
    const { definition, owner } = this.registry.byKind.get(message.kind)!;
    const forUs = (definition.to ?? session.role) === session.role;
    if (forUs && this.unwelcome.has(message.kind))
      return session.sendError(new PcepError(this.unwelcome.get(message.kind)!));
    if (
      !forUs ||
      session.blocked[owner] ||
      message.kind === UnknownMessage.kind ||
      message.kind === OpenMessage.kind
    ) {
      const name = 'type' in message ? this.named(`message type ${message.type}`, message) : message.kind;
      return session.unknownMessage(
        new PcepError(BaseErrors.CapabilityNotSupported, `${name} is not expected here`),
      );
    }

    const productions = this.productionsOf(message.kind);
    if (!productions.length && faults.length) return session.refuse(faults.map(answerTo), []);
    for (const { owner, value: handler } of this.hooks.messages.get(message.kind)) {
      if (!session.blocked[owner] && !this.attempt(handler, message, undefined)) return;
    }
    if (!productions.length) return;

    this.receiveRuns(message, productions, splitGroups(productions, message.objects), faults);
  }

  /** Begins with run number `first`, which follows `end` objects. One message can hold thousands of requests. */
  private receiveRuns(
    message: Message,
    productions: readonly Production[],
    runs: readonly (readonly PcepObject[])[],
    faults: readonly DecodeError[],
    first = 0,
    end = 0,
  ): void {
    const { session } = this;
    for (let next = first; next < runs.length; next++) {
      if (session.state !== 'up') return;
      if (next > first && session.inbox.turnIsOver) {
        const rest = this.receiveRuns.bind(this, message, productions, runs, faults, next, end);
        return session.interrupt(message, rest);
      }
      const objects = runs[next]!;
      const start = end;
      end += objects.length;
      // Objects of an extension that we lack may stand before the first group, as RFC 5886's do.
      if (
        !start &&
        runs.length > 1 &&
        objects.every((object) => is(object, UnknownObject) && !object.mandatory)
      )
        continue;
      const production = productions.find(({ group }) => group.when?.(objects) ?? true);
      const inside = faults.length
        ? faults.filter(({ objectIndex }) => objectIndex! >= start && objectIndex! < end)
        : faults;
      if (production) this.receiveGroup(production, objects, inside);
    }
  }

  private productionsOf(kind: string): readonly Production[] {
    let productions = this.inUse.get(kind);
    if (productions) return productions;
    productions = this.grammar.productionsOf(kind).filter(({ owner }) => !this.session.blocked[owner]);
    this.inUse.set(kind, productions);
    return productions;
  }

  private receiveGroup(
    production: Production,
    objects: readonly PcepObject[],
    faults: readonly DecodeError[],
  ): void {
    const { session, hooks } = this;
    const { group } = production;
    const value = production.fill(objects);
    const fault =
      faults.length && faults.map(answerTo).find((error) => !this.relaxation(error.code, objects));
    // Repeating a malformed TLV would make our PCErr malformed too.
    if (fault) return this.refuse(group, production.fill(objects.map(withoutTlvs)), [fault]);
    const problems = this.problemsOf(production, value);
    if (problems.length) return this.refuse(group, value, problems);

    const { blocked } = session;
    for (const object of objects) {
      for (const { owner, value: check } of hooks.objectChecks.get(object.kind)) {
        try {
          if (!blocked[owner]) synchronous('a check', check(object, session, value));
        } catch (thrown) {
          if (!this.excused(thrown, group, value)) return;
        }
      }
    }
    for (const { owner, value: check } of hooks.groupChecks.get(group.kind)) {
      try {
        if (!blocked[owner]) synchronous('a check', check(value, session));
      } catch (thrown) {
        if (!this.excused(thrown, group, value)) return;
      }
    }
    for (const { owner, value: handler } of hooks.handlers.get(group.kind)) {
      if (!blocked[owner] && !this.attempt(handler, value, group)) return;
    }
  }

  private problemsOf(production: Production, value: Received & Record<string, unknown>): PcepError[] {
    for (const object of value.objects) {
      const problem = this.objection(production, object);
      if (problem && !this.relaxation(problem.code, value.objects)) return [problem];
    }
    return this.missing(production, value);
  }

  /** RFC 5440 §7.2, and objects of an extension that was not negotiated. */
  private objection({ group, slots }: Production, object: PcepObject): PcepError | undefined {
    const stranger = this.suspect.has(object.kind) ? this.strangerIn(object) : undefined;
    if (stranger) return new PcepError(this.unwelcome.get(stranger)!, `${stranger} was not negotiated`);
    if (!group.honoursMandatory || !object.mandatory) return undefined;
    const slot = slots.get(object.kind);
    if (slot && !this.session.blocked[slot.owner] && this.session.permits(object)) return undefined;
    if (!is(object, UnknownObject))
      return new PcepError(BaseErrors.UnsupportedObject, `${object.kind} in a ${group.kind}`);
    const classKnown = [...this.registry.objects.members.keys()].some((code) => code >> 4 === object.class);
    const error = classKnown ? BaseErrors.UnknownObjectType : BaseErrors.UnknownObjectClass;
    return new PcepError(error, this.named(`class ${object.class}, type ${object.type}`, object));
  }

  private strangerIn(object: PcepObject): string | undefined {
    if (this.unwelcome.has(object.kind)) return object.kind;
    for (const { kind } of elementsOf(object as unknown as Holder)) if (this.unwelcome.has(kind)) return kind;
    return undefined;
  }

  private named(numbers: string, element: Message | PcepObject): string {
    return [numbers, this.session.codec.describe(element)].filter(Boolean).join(' ');
  }

  private missing({ required }: Production, value: Received & Record<string, unknown>): PcepError[] {
    const errors: PcepError[] = [];
    for (const { name, missing } of required) {
      if (value[name]) continue;
      value[name] = this.relaxation(missing!.kind, value.objects)?.substitute;
      if (!value[name]) errors.push(new PcepError(missing!));
    }
    return errors;
  }

  private relaxation(code: string, objects: readonly PcepObject[]): { substitute?: PcepObject } | undefined {
    const { session } = this;
    return this.hooks.relaxations
      .get(code)
      .find(
        ({ owner, value }) =>
          !session.blocked[owner] && synchronous('a relaxation', value.when(objects, session)),
      )?.value;
  }

  /** Whether what a check threw is relaxed. If not, the group has been refused. */
  private excused(thrown: unknown, group: Group, value: Received): boolean {
    if (thrown instanceof PcepError && this.relaxation(thrown.code, value.objects)) return true;
    this.failed(thrown, value, group);
    return false;
  }

  /** Whether later handlers should run. */
  private attempt<T extends Received>(
    handler: (value: T, session: Session) => unknown,
    value: T,
    group: Group | undefined,
  ): boolean {
    try {
      const result = handler(value, this.session);
      if (result instanceof Promise) result.catch((thrown: unknown) => this.failed(thrown, value, group));
    } catch (thrown) {
      this.failed(thrown, value, group);
      return false;
    }
    return this.session.state === 'up';
  }

  /** Never throws: after an asynchronous handler, nothing would catch it. */
  private failed(thrown: unknown, value: Received, group: Group | undefined): void {
    if (thrown instanceof PcepError && thrown.code === 'closed' && this.session.state === 'closed') return;
    try {
      if (thrown instanceof PcepError && thrown.numbers) return this.refuse(group, value, [thrown]);
    } catch (unsendable) {
      thrown = unsendable;
    }
    const what = `a handler of ${group?.kind ?? (value as Message).kind} threw: ${messageOf(thrown)}`;
    this.session.report(new PcepError('handler-failed', what, { cause: thrown }));
    if (group?.failure) this.refuse(group, value, [new PcepError(group.failure)]);
  }

  private refuse(group: Group | undefined, value: Received, errors: readonly PcepError[]): void {
    const subject = group?.subject && (Reflect.get(value, group.subject) as PcepObject | undefined);
    // Answering an error with an error could go on for ever.
    const silent = group ? group.split : (value as Message).kind === PCErr.kind;
    if (silent) for (const error of errors) this.session.report(error);
    else this.session.refuse(errors, subject ? [subject] : []);
  }

  /** The message for one outgoing group, after other plugins have had their say. */
  compose(group: Group, given: readonly PcepObject[]): Message {
    const { session } = this;
    const production = this.grammar.production(group);
    if (session.blocked[production.owner]) {
      const plugin = quote(this.registry.owners[production.owner]);
      throw new PcepError(
        'not-negotiated',
        `a ${group.kind} needs plugin ${plugin}, which ${session.peer} did not negotiate`,
      );
    }
    let objects = given;
    for (const { owner, value: edit } of this.hooks.groupEdits.get(group.kind)) {
      if (!session.blocked[owner]) objects = synchronous('beforeSend', edit(objects, session)) ?? objects;
    }
    const [problem] = this.missing(production, production.fill(objects));
    if (problem) throw new PcepError('bad-value', `cannot send this ${group.kind}: ${problem.message}`);
    return { kind: group.message, objects: production.order(objects) };
  }

  /** Throws if `message` may not go to this peer. */
  guard(message: Message): void {
    const { session } = this;
    if (this.registry.byKind.get(message.kind)?.definition.to === session.role) {
      throw new PcepError('misplaced', `a ${session.role.toUpperCase()} cannot send ${message.kind}`);
    }
    for (const object of message.objects) {
      for (const { owner, value: guard } of this.hooks.objectGuards.get(object?.kind)) {
        if (!session.blocked[owner]) synchronous('beforeSend', guard(object, session));
      }
    }
  }
}

export const withoutTlvs = (object: PcepObject): PcepObject =>
  'tlvs' in object ? ({ ...object, tlvs: [] } as PcepObject) : object;

function answerTo(fault: DecodeError): PcepError {
  const answer: ErrorDefinition = fault.answer ?? BaseErrors.MalformedObject;
  return fault.definition ? fault : new PcepError(answer, fault.message, { cause: fault });
}
