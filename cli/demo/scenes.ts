import { domainScene } from './domains.js';
import { lsScene } from './ls.js';
import { lspScene } from './lsps.js';
import { p2mpScene } from './p2mp.js';
import { pceccScene } from './pcecc.js';
import type { Scene } from './stage.js';

/** In the order that they are shown. */
export const scenes: readonly Scene[] = [lspScene, domainScene, lsScene, pceccScene, p2mpScene];
