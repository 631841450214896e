// Topology files, from the fixtures of one format.
import { readFileSync } from 'node:fs';
import { readTopology, topologyToJson } from 'pcepkit/topology';
import { mutateJson } from '../mutators/json.js';
import { mutateText, saved } from '../mutators/text.js';
import { expectOwnError, expectSame } from '../oracles.js';

export const FIXTURES = {
  json: ['native.json', 'networkx.json'],
  yaml: ['native.yaml'],
  graphml: ['lakes.graphml'],
  gml: ['lakes.gml'],
  sndlib: ['lakes.sndlib.txt'],
  'sndlib-xml': ['lakes.sndlib.xml'],
  rocketfuel: ['lakes.rocketfuel.txt'],
  repetita: ['lakes.repetita.txt'],
};

export function topologyTarget(format) {
  const texts = FIXTURES[format].map((name) => readFileSync(`test/fixtures/topologies/${name}`, 'utf8'));

  function mutant(dice) {
    const [text, other] = [dice.pick(texts), dice.pick(texts)];
    if (format !== 'json' || text.includes('NaN') || dice.chance(0.5)) return mutateText(text, dice, other);
    const value = JSON.parse(text);
    mutateJson(value, dice, JSON.parse(text));
    return JSON.stringify(value);
  }

  return async (dice, trial) => {
    const file = saved(mutant(dice), dice);
    trial.input(file);
    const network = await readTopology(file, { assume: dice.chance(0.8) }).catch(expectOwnError);
    if (!network) return;
    trial.accept();
    const written = topologyToJson(network);
    const again = await readTopology(written, { assume: false });
    expectSame('what is written reads back as another topology', written, topologyToJson(again));
  };
}
