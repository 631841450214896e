// Edits of PCEP messages that follow their structure, so that most of them get past the framing.
import { copyOf, headerOf, nodesOf, octetsOf, treeOf } from './element-tree.js';
import { mutateList } from './lists.js';
import { changeNumber, mutateOctets } from './octets.js';

/** `seeds` are lists of sound messages. Each list is drawn from equally often, however long it is. */
export function createMutator(codec, ...seeds) {
  const trees = seeds.map((messages) => messages.map((bytes) => treeOf(codec, bytes)));
  const donors = new Map();
  const offer = (key, node) => (donors.get(key) ?? donors.set(key, []).get(key)).push(node);
  for (const node of trees.flat().flatMap((tree) => nodesOf(tree))) {
    offer(`any ${node.category}`, node);
    offer(node.kind, node);
    for (const child of node.children) offer(`in ${node.kind}`, child);
  }
  const donor = (dice, likely, category) =>
    copyOf(dice.pick((dice.chance(0.8) && donors.get(likely)) || donors.get(`any ${category}`)));

  function changeField(node, dice) {
    node.head = Buffer.from(node.head);
    changeNumber(node.head, dice, headerOf(node));
  }

  /** Half a word at a time would rarely make an address or an ID that the receiver knows. */
  function borrowField(node, dice) {
    const { head } = donor(dice, node.kind, node.category);
    const at = headerOf(node) + 4 * dice.below((node.head.length - headerOf(node)) / 4);
    node.head = Buffer.from(node.head);
    node.head.set(head.subarray(at, Math.min(at + 4, node.head.length)), at);
  }

  function changeHeader(node, dice) {
    const typeSize = headerOf(node) / 2;
    node.head = Buffer.from(node.head);
    if (dice.chance(0.5)) donor(dice, undefined, node.category).head.copy(node.head, 0, 0, typeSize);
    else node.head[typeSize - 1] ^= 1 << dice.pick([0, 1, 1, 7, dice.below(8)]);
  }

  function resize(node, dice) {
    const step = node.category === 'tlv' && !node.children.length ? 1 : 4;
    const change = dice.chance(0.02) ? dice.below(16000) : dice.below(9) - 4;
    const head = Buffer.alloc(Math.max(4, node.head.length + step * change), dice.pick([0, 0x61, 0xff]));
    node.head.copy(head);
    node.head = head;
  }

  function misstateLength(node, dice) {
    const [change, instead] = [
      dice.pick([-8, -4, -2, -1, 1, 2, 4, 8]),
      dice.pick([0, 1, 2, 4, 0xfffc, 0xffff]),
    ];
    node.lie = dice.chance(0.7) ? (length) => length + change : () => instead;
  }

  function nest(node, dice) {
    for (let depth = dice.pick([1, 2, 14, 15, 16, 17]); depth; depth--) node.children = [{ ...node }];
  }

  function changeChildren(node, dice) {
    mutateList(node.children, dice, () => donor(dice, `in ${node.kind}`, node.holds));
  }

  const often = [changeField, changeField, changeField, borrowField, changeHeader];
  const edits = [...often, ...often, resize, resize, misstateLength, nest];

  function mutateTree(original, dice) {
    const tree = copyOf(original);
    for (let count = dice.few(); count; count--) {
      const nodes = nodesOf(tree);
      if (dice.chance(0.4))
        changeChildren(dice.chance(0.4) ? tree : dice.pick(nodes.filter((node) => node.holds)), dice);
      else dice.pick(edits)(dice.pick(nodes), dice);
    }
    const bytes = octetsOf(tree);
    return dice.chance(0.1) ? mutateOctets(bytes, dice) : bytes;
  }

  const seed = (dice) => dice.pick(dice.pick(trees));
  return {
    sound: (dice) => octetsOf(seed(dice)),
    mutant: (dice) => mutateTree(seed(dice), dice),
    mutantOf: (bytes, dice) => mutateTree(treeOf(codec, bytes), dice),
  };
}
