import { association } from 'pcepkit/association';
import { disjointGroup } from 'pcepkit/disjoint';
import { paths } from 'pcepkit/paths';
import { describe, expect, test } from 'vitest';
import { lab } from '../compute/support.js';
import { lines } from '../paths/support.js';
import {
  answers,
  creation,
  DELEGATE,
  hexOf,
  lsp,
  namedLsp,
  object,
  open,
  report,
  scriptedController,
  scriptedRouter,
  SR_ERO,
  SR_TYPES,
  srp,
  tlv,
  UP,
  update,
} from '../policies/wire.js';
import { networkOf } from '../search/networks.js';

const OPEN = open(0, SR_TYPES, tlv(35, '0002'));
const [LINK, NODE] = [tlv(46, '00000001'), tlv(46, '00000002')];
/** A disjoint group whose source is the PCE, 127.0.0.1. */
const group = (id, configuration = LINK, flags = '0000') =>
  object(40, `0000 ${flags}  0002 ${id}  7f000001`, configuration);
const configured = (id, source = '127.0.0.1') => disjointGroup({ id, source, link: true });
const FIRST_NINE = { type: 2, start: 1, count: 9 };

describe('the R flag (RFC 8697 §6.1 and §6.3.2)', () => {
  test('means nothing in a PCInitiate', async () => {
    const { controller } = await scriptedController(OPEN);
    const sent = await controller.send(creation('web', [], group('0007', LINK, '0001')));
    expect([answers(sent), hexOf(sent).includes(group('0007'))]).toEqual([['PCRpt'], true]);
  });

  test('is clear in a PCReq', async () => {
    const { pcc, controller } = await scriptedController(OPEN);
    const query = { source: '192.0.2.1', destination: '192.0.2.9', setupType: 1 };
    const objects = [{ ...configured(7), remove: true }];
    pcc
      .use(paths)
      .request({ ...query, objects })
      .catch(() => {});
    expect(hexOf(await controller.send())).toContain(`00000000000200077f000001${LINK}`);
  });
});

describe('a PCC (RFC 8697 §6.4 and §9.1)', () => {
  const withRange = open(0, SR_TYPES, tlv(29, '0000 0002 0001 0009'), tlv(35, '0002'));

  test.each([
    ['one LSP too many', { maxMembers: 1 }, group('0001'), '26/2'],
    ['one group too many', { maxGroups: 1 }, group('0002'), '26/3'],
    ['other information than was configured', { configured: [configured(2)] }, group('0002', NODE), '26/5'],
    ["a configured group outside the PCE's range", { configured: [configured(10)] }, group('000a'), '26/8'],
  ])('refuses %s', async (_, options, joined, error) => {
    const { controller, lsps } = await scriptedController(withRange, { plugins: [association(options)] });
    await controller.send(creation('first', [], group('0001')));
    const sent = await controller.send(creation('second', [], joined));
    expect([answers(sent), lsps.all().length]).toEqual([[error], 1]);
  });

  test('counts an LSP that repeats its group once', async () => {
    const plugins = [association({ maxMembers: 1, maxGroups: 1 })];
    const { controller } = await scriptedController(OPEN, { plugins });
    await controller.send(creation('web', [], group('0001')));
    const sent = await controller.send(update(srp(2), lsp(1, DELEGATE), group('0001', NODE), SR_ERO));
    expect(answers(sent)).toEqual(['PCRpt']);
  });

  test('knows a configured group that has no LSP, when told to leave it', async () => {
    const plugins = [association({ configured: [configured(2)] })];
    const { controller } = await scriptedController(OPEN, { plugins });
    await controller.send(creation('web', []));
    const leaving = update(srp(2), lsp(1, DELEGATE), group('0002', LINK, '0001'), SR_ERO);
    expect(answers(await controller.send(leaving))).toEqual(['PCRpt']);
  });

  test('refuses the second of two creations that arrive together and disagree', async () => {
    const { controller } = await scriptedController(OPEN);
    const sent = await controller.send(
      creation('a', [], group('0001')),
      creation('b', [], group('0001', NODE)),
    );
    expect(answers(sent).sort()).toEqual(['26/6', 'PCRpt']);
  });

  test("does not report a configured group that the PCE's range leaves out (§5.1)", async () => {
    const objects = [configured(9), configured(10)];
    const plugins = [association({ configured: objects })];
    const { controller, lsps } = await scriptedController(withRange, { plugins });
    lsps.add({ name: 'web', source: '192.0.2.1', destination: '192.0.2.9', setupType: 1, objects });
    const sent = hexOf(await controller.send());
    expect([sent.includes(group('0009')), sent.includes(group('000a'))]).toEqual([true, false]);
  });
});

describe("a PCE's configured groups (RFC 8697 §5.1)", () => {
  test('must lie in its own range if it is their source', async () => {
    const plugins = [association({ ranges: [FIRST_NINE], configured: [configured(9), configured(10)] })];
    const { router } = await scriptedRouter(OPEN, { plugins });
    const both = report(srp(0), namedLsp(1, UP), group('0009'), group('000a'), SR_ERO);
    expect(answers(await router.send(both))).toEqual(['26/8']);
  });

  test('lose their members when their source arrives with a range that leaves them out', async () => {
    const network = networkOf('a-b');
    const source = network.node('b').routerId;
    const objects = [configured(9, source), configured(10, source)];
    const ours = await lab(network, [association({ configured: objects })]);
    const sizes = () => objects.map((one) => ours.pce.use(association).get(one).members.size);
    const refusals = () => lines(ours.takeSent('PCErr')).map((line) => line.split(' ')[1]);
    await ours.report('one', 'a b', { objects, delegate: false });
    expect(sizes()).toEqual([1, 1]);

    await ours.router('b', [association({ ranges: [FIRST_NINE] })]);
    expect([sizes(), refusals()]).toEqual([[1, 0], ['26/8']]);
    await ours.report('two', 'a b', { objects: [objects[1]], delegate: false });
    expect([sizes(), refusals()]).toEqual([[1, 0], ['26/8']]);
  });
});
