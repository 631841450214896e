// One campaign, on a thread that can be stopped if it hangs.
import { parentPort, workerData } from 'node:worker_threads';
import { campaign } from './campaign.js';
import { progressIn } from './progress.js';
import { targets } from './targets/index.js';

const { name, memory, ...limits } = workerData;
parentPort.postMessage(
  await campaign(await targets[name](), { ...limits, onInput: progressIn(memory).note }),
);
