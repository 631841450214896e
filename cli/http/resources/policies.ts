import { parseAddress, quote } from 'pcepkit';
import { intents, type IntentStatus } from 'pcepkit/intents';
import type { LspState } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';
import { z } from 'zod';
import { type Api, type Context, nodeNamed } from '../api.js';
import { pageOf, paginate, paging } from '../paging.js';
import { Refusal } from '../refusal.js';
import { createQueue, patched, patchOf, until, wait } from './changes.js';
import { LspView } from './lsps.js';
import { formOf, intentOf, PolicyForm } from './policy-form.js';

const State = z.enum(['waiting', 'accepted', 'up', 'failed', 'deleting', 'deleted']);

const PolicyView = z.object({
  ...PolicyForm.shape,
  state: State.describe(
    '`waiting`: for its router or the lead. `accepted`: the router has it, but it is not up',
  ),
  error: z.string().optional().describe('Why the last attempt failed. There will be another'),
  lsp: LspView.optional(),
});
export type PolicyView = z.output<typeof PolicyView>;

export function stateOf({ state, lsp }: IntentStatus): PolicyView['state'] {
  return state === 'accepted' && (lsp?.operational === 'up' || lsp?.operational === 'active') ? 'up' : state;
}

export function servePolicies(
  api: Api,
  { pce, peers, feed }: Context,
  showLsp: (lsp: LspState) => LspView,
): void {
  const [kept, network] = [pce.use(intents), pce.use(topology)];
  const inTurn = createQueue();

  const show = (status: IntentStatus): PolicyView => ({
    ...formOf(network, status),
    state: stateOf(status),
    error: status.error?.message,
    lsp: status.lsp && showLsp(status.lsp),
  });

  /** A slip in the name would otherwise be stored, and wait for ever. */
  function headEndOf(key: string): string {
    const isPeer = [...peers.all()].some(({ session }) => key === session.peer || key === session.identity);
    return !network.find(key) && (isPeer || parseAddress(key)) ? key : nodeNamed(network, key).id;
  }

  function find({ headEnd, name }: Pick<PolicyForm, 'headEnd' | 'name'>): IntentStatus {
    const status = kept.get(headEnd, name);
    if (status) return status;
    throw new Refusal(404, 'not-found', `${quote(headEnd)} has no policy named ${quote(name)}`);
  }

  async function settled(
    which: Pick<PolicyForm, 'headEnd' | 'name'>,
    seconds: number,
  ): Promise<PolicyView | undefined> {
    const now = (): IntentStatus | undefined => kept.get(which.headEnd, which.name);
    await until(pce, seconds, kept.watch, () => !now() || !!now()!.error || stateOf(now()!) === 'up');
    return now() && show(now()!);
  }

  feed.supply('policy', (emit) => kept.watch((status) => emit(() => show(status))));

  const params = z.object({ headEnd: z.string(), name: z.string() });
  const querystring = z.strictObject({ wait });
  const one = '/api/policies/:headEnd/:name';
  const filters = z.strictObject({ headEnd: z.string().optional(), state: State.optional(), ...paging });
  api.get(
    '/api/policies',
    { schema: { summary: 'Stored policies', querystring: filters, response: { 200: pageOf(PolicyView) } } },
    ({ query }) => {
      const idOf = (key: string): string => network.find(key)?.id ?? key;
      const matches = (status: IntentStatus): boolean =>
        idOf(status.headEnd) === idOf(query.headEnd ?? status.headEnd) &&
        (!query.state || stateOf(status) === query.state);
      return paginate(kept.all().filter(matches), query, {
        key: ({ headEnd, name }) => [headEnd, name],
        show,
      });
    },
  );
  api.get(one, { schema: { summary: 'One policy', params, response: { 200: PolicyView } } }, (request) =>
    show(find(request.params)),
  );
  api.post(
    '/api/policies',
    { schema: { summary: 'Create a policy', querystring, body: PolicyForm, response: { 201: PolicyView } } },
    async ({ body, query }, reply) => {
      const form = { ...body, headEnd: headEndOf(body.headEnd) };
      await inTurn(async () => {
        if ((kept.get(form.headEnd, form.name)?.state ?? 'deleting') !== 'deleting')
          throw new Refusal(
            409,
            'exists',
            `${quote(form.headEnd)} already has a policy named ${quote(form.name)}`,
          );
        await kept.create(intentOf(network, form));
      });
      const location = ['/api/policies', ...[form.headEnd, form.name].map(encodeURIComponent)].join('/');
      reply.code(201).header('location', location);
      return (await settled(form, query.wait)) ?? show(find(form));
    },
  );
  const patch = patchOf(PolicyForm, ['headEnd', 'name']);
  api.patch(
    one,
    {
      schema: {
        summary: 'Change a policy; null removes a field',
        params,
        querystring,
        body: patch,
        response: { 200: PolicyView },
      },
    },
    async ({ params: which, body, query }) => {
      await inTurn(() => {
        const before = find(which);
        return kept.replace(intentOf(network, patched(PolicyForm, formOf(network, before), body), before));
      });
      return (await settled(which, query.wait)) ?? show(find(which));
    },
  );
  const force = z.stringbool().optional().describe('Forget it at once, and tell no router');
  api.delete(
    one,
    {
      schema: {
        summary: 'Delete a policy. It stays as `deleting`, with 202, until its router has removed the LSP',
        params,
        querystring: z.strictObject({ wait, force }),
        response: { 202: PolicyView, 204: z.undefined() },
      },
    },
    async ({ params: which, query }, reply) => {
      await inTurn(() => kept.remove(find(which).headEnd, which.name, { force: query.force }));
      const left = await settled(which, query.wait);
      return reply.code(left ? 202 : 204).send(left);
    },
  );
}
