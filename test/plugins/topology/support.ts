import { readFileSync } from 'node:fs';
import { readTopology, topologyToJson } from 'pcepkit/topology';
import { expect } from 'vitest';

export const fixturePath = (name) => new URL(`../../fixtures/topologies/${name}`, import.meta.url);
export const fixture = (name) => readFileSync(fixturePath(name), 'utf8');

export const native = (nodes, links = [], rest = {}) => JSON.stringify({ nodes, links, ...rest });

/** Nodes a and b, and one link between them. */
export const pair = (link, rest = {}) => native(['a', 'b'], [{ source: 'a', target: 'b', ...link }], rest);

export const jsonOf = async (content) => topologyToJson(await readTopology(content));

export const endsOf = (topology) => topology.links().map(({ source, target }) => `${source.id}>${target.id}`);

export const column = (elements, key) => elements.map((element) => element[key]);

/** The message with which a file called `f` is refused. */
export async function refusal(content) {
  const error = await readTopology(content, { name: 'f' }).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toMatchObject({ name: 'PcepError', code: 'bad-topology' });
  return error.message;
}

/** Every attribute of every node and link, without going through the writer. */
export function contentsOf(topology) {
  return {
    nodes: topology.nodes().map((node) => ({ ...node, outgoing: undefined, incoming: undefined })),
    links: topology.links().map((link) => ({ ...link, source: link.source.id, target: link.target.id })),
  };
}
