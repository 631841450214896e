// The recent messages of one session.
import type { MessageView, SessionView } from '../http/resources/sessions.js';
import { get, list } from './api.js';
import { dissection } from './dissection.js';
import { byId, closeButton, fill, h, reconcile, reporting } from './dom.js';
import { clock } from './words.js';

/** Messages raise no event, because there may be very many. */
const POLL_MS = 1000;

const keyOf = ({ number, time }: MessageView): string => `${number} ${time}`;

export class Inspector {
  private readonly element = byId('inspector');
  private close = (): void => {};

  open({ id, peer }: SessionView, name: string | undefined): void {
    this.close();
    const [rows, detail, problem] = [h('div', 'messages'), h('div', 'dissection'), h('span', 'problem')];
    let messages: MessageView[] = [];
    let chosen: string | undefined;

    function choose(message: MessageView): void {
      chosen = keyOf(message);
      fill(detail, ...dissection(message));
      for (const row of rows.querySelectorAll('button')) row.ariaPressed = `${row.value === chosen}`;
    }
    function rowOf(message: MessageView): HTMLElement {
      const { time, direction, parts, faults, hex } = message;
      const value = keyOf(message);
      return h(
        'button',
        { value, ariaPressed: `${value === chosen}`, onclick: () => choose(message) },
        h('time', {}, clock(time)),
        h('span', direction, direction),
        h('strong', faults.length ? 'problem' : '', parts[0]?.kind ?? 'malformed'),
        h('small', {}, `${hex.length / 2} B`),
      );
    }
    let timer: ReturnType<typeof setTimeout> | undefined;
    async function poll(): Promise<void> {
      await reporting(problem, async () => {
        if (document.hidden) return;
        // After a restart of the PCE the id may stand for another peer.
        if ((await get<SessionView>(`sessions/@${id}`)).peer !== peer)
          throw new Error('the PCE has restarted; choose the session again');
        messages = (await list<MessageView>(`sessions/@${id}/messages`)).items.reverse();
      });
      const first = messages.find(({ parts }) => parts.length > 1) ?? messages[0];
      if (!chosen && first) choose(first);
      reconcile(rows, messages.map(rowOf));
      if (rows.isConnected) timer = setTimeout(poll, POLL_MS);
    }

    this.close = () => {
      clearTimeout(timer);
      this.element.hidden = true;
      fill(this.element);
    };
    const title = h(
      'h2',
      {},
      `Messages of ${name ?? peer}`,
      name !== undefined && h('small', {}, peer),
      problem,
    );
    fill(this.element, title, closeButton(this.close), rows, detail);
    this.element.hidden = false;
    void poll();
  }
}
