import type { SessionView } from '../../http/resources/sessions.js';
import type { View } from '../live.js';
import type { NetworkMap, Route } from '../map/map.js';
import type { Network } from '../network.js';

/** One page of the side panel. Only the open one is kept up to date. */
export interface Tab extends View {
  readonly title: string;
  readonly element: HTMLElement;
  refresh(): Promise<void>;
}

/** What a tab may use of the page. */
export interface Desk {
  readonly network: Network;
  readonly map: NetworkMap;
  /** Does nothing unless `tab` is the open one, since an answer may come after the user has moved on. */
  highlight(tab: HTMLElement, route: Route | undefined): void;
  inspect(session: SessionView): void;
}
