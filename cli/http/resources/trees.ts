import { parseAddress, quote } from 'pcepkit';
import { srP2mp, type TreeStatus } from 'pcepkit/sr-p2mp';
import { topology, type TopologyLink } from 'pcepkit/topology';
import { z } from 'zod';
import { type Api, type Context, nodeNamed } from '../api.js';
import { pageOf, paginate, paging } from '../paging.js';
import { Refusal } from '../refusal.js';
import { createQueue, patched, patchOf, until, wait } from './changes.js';
import { TreeForm } from './tree-form.js';

const State = z.enum(['up', 'partial', 'down', 'waiting']);
const links = z.array(z.int()).describe('Indexes of links');
const unreached = z.array(
  z.object({
    leaf: z.string(),
    cause: z.enum(['unknown-node', 'no-path', 'cannot-replicate', 'branch-limit', 'pending']),
  }),
);

const Segment = z.object({
  router: z.string(),
  role: z.string().describe('ingress, transit, bud or leaf'),
  label: z.int().describe('Its replication SID'),
  branches: z.array(z.object({ to: z.string(), links, backup: links.optional() })),
});

const TreeView = z.object({
  name: z.string().describe("A router's own tree is called `ROOT#TREE-ID`"),
  root: z.string(),
  leaves: z.array(z.string()).describe('Also those that the root has found'),
  treeId: z.int().optional(),
  state: State.describe(
    'Whether all, some or none of the leaves get a copy. `waiting`: for the root or the lead',
  ),
  problem: z.string().optional(),
  links: links.describe('The indexes of the links of the active candidate path'),
  unreached,
  candidates: z.array(
    z.object({
      name: z.string(),
      preference: z.int().optional(),
      state: z.enum(['down', 'up', 'active']),
      segments: z.array(Segment).describe('Upstream ones first'),
      unreached,
    }),
  ),
  policy: TreeForm.optional().describe(
    "What is stored, and what PATCH changes. Absent for a router's own tree",
  ),
});
export type TreeView = z.output<typeof TreeView>;

const indexes = (list: readonly TopologyLink[]): number[] => list.map(({ index }) => index);

function show(status: TreeStatus): TreeView {
  const { name, root, treeId, state, problem } = status;
  const candidates = status.candidates.map((candidate) => ({
    name: candidate.name,
    preference: candidate.preference,
    state: candidate.state,
    segments: candidate.segments.map(({ branches, ...segment }) => ({
      ...segment,
      branches: branches.map(({ to, links, backup }) => ({
        to,
        links: indexes(links),
        backup: backup && indexes(backup),
      })),
    })),
    unreached: [...candidate.unreached],
  }));
  return {
    name,
    root,
    leaves: [...status.leaves],
    treeId,
    state,
    problem,
    links: indexes(status.links),
    unreached: [...status.unreached],
    candidates,
    policy: status.policy as TreeForm | undefined,
  };
}

export function serveTrees(api: Api, { pce, feed }: Context): void {
  const [trees, network] = [pce.use(srP2mp), pce.use(topology)];
  const inTurn = createQueue();

  function find(name: string): TreeStatus {
    const status = trees.get(name);
    if (status) return status;
    throw new Refusal(404, 'not-found', `there is no tree named ${quote(name)}`);
  }

  function storedAs(name: string): TreeForm {
    const { policy } = find(name);
    if (policy) return policy as TreeForm;
    throw new Refusal(409, 'bad-state', `${quote(name)} is for its root to change`);
  }

  /** A slip in a name would otherwise be stored. A node that has left the topology does not hold up a change. */
  function checked(form: TreeForm, before?: TreeForm): TreeForm {
    const nodesOf = ({ root, leaves, candidates = [], ...design }: TreeForm): string[] => [
      root,
      ...leaves,
      ...[design, ...candidates].flatMap(({ excludeNodes = [] }) => excludeNodes),
    ];
    const earlier = new Set(before && nodesOf(before));
    for (const key of nodesOf(form)) if (!earlier.has(key) && !parseAddress(key)) nodeNamed(network, key);
    return form;
  }

  async function settled(name: string, seconds: number): Promise<TreeView> {
    await until(pce, seconds, trees.watch, () => (trees.get(name)?.state ?? 'up') === 'up');
    return show(find(name));
  }

  feed.supply('tree', (emit) =>
    trees.watch((name, status) => emit(() => (status ? show(status) : { name, state: 'deleted' }))),
  );

  const one = '/api/trees/:name';
  const [params, querystring] = [z.object({ name: z.string() }), z.strictObject({ wait })];
  const response = { 200: TreeView };
  const filters = z.strictObject({ root: z.string().optional(), state: State.optional(), ...paging });
  api.get(
    '/api/trees',
    { schema: { summary: 'Multicast trees', querystring: filters, response: { 200: pageOf(TreeView) } } },
    ({ query }) => {
      const wanted = query.root && (network.find(query.root)?.id ?? query.root);
      return paginate(
        trees
          .all()
          .filter(({ root, state }) => root === (wanted ?? root) && state === (query.state ?? state)),
        query,
        { key: ({ name }) => [name], words: ({ name, root }) => [name, root], show },
      );
    },
  );
  api.get(one, { schema: { summary: 'One tree', params, response } }, (request) =>
    show(find(request.params.name)),
  );
  api.post(
    '/api/trees',
    {
      schema: {
        summary: 'Create a tree. If a router refuses, it is undone',
        querystring,
        body: TreeForm,
        response: { 201: TreeView },
      },
    },
    async ({ body, query }, reply) => {
      await inTurn(() => {
        if (trees.get(body.name)?.policy)
          throw new Refusal(409, 'exists', `there is already a tree named ${quote(body.name)}`);
        return trees.set(checked(body));
      }, body.name);
      reply.code(201).header('location', `/api/trees/${encodeURIComponent(body.name)}`);
      return settled(body.name, query.wait);
    },
  );
  const patch = patchOf(TreeForm, ['name', 'root']);
  api.patch(
    one,
    {
      schema: {
        summary: 'Change a tree; null removes a field, and a list is replaced whole',
        params,
        querystring,
        body: patch,
        response,
      },
    },
    async ({ params: { name }, body, query }) => {
      await inTurn(() => trees.set(checked(patched(TreeForm, storedAs(name), body), storedAs(name))), name);
      return settled(name, query.wait);
    },
  );
  api.post(
    `${one}/reoptimise`,
    { schema: { summary: 'Move to a better tree, if there is one', params, response } },
    async (request) => show(await trees.reoptimise(find(request.params.name).name)),
  );
  api.delete(
    one,
    {
      schema: {
        summary: 'Delete a tree. A router that is away is told when it is back',
        params,
        response: { 204: z.undefined() },
      },
    },
    async ({ params: { name } }, reply) => {
      await inTurn(() => trees.remove(storedAs(name).name), name);
      return reply.code(204).send(undefined);
    },
  );
}
