// The trees that an application wants, as it states them and as they are stored.
import { PcepError, type PcepObject, quote } from 'pcepkit';
import type { Draft } from 'pcepkit/compute';
import { DomainTree } from 'pcepkit/domain';
import { Objective } from 'pcepkit/objectives';
import { attributeObjects, type PathAttributes } from 'pcepkit/paths';
import { LINK_METRICS } from 'pcepkit/search';
import type { Json } from 'pcepkit/store';
import { DEFAULT_PREFERENCE } from '../candidate.js';

/** How a tree is computed and built. `metric` defaults to `te`. `bounds` has one metric, and holds for each leaf. */
export interface TreeDesign extends Omit<PathAttributes, 'objects'> {
  /** The shortest path to each leaf, which is the default, or a low sum over all links. */
  readonly objective?: 'shortest' | 'cheapest';
  /** The root makes every copy, and sends it to its leaf by unicast SIDs. Default false. */
  readonly spray?: boolean;
  /** Gives each link a bypass: unicast SIDs if there are any, and else shared segments; or only the latter. */
  readonly protect?: boolean | 'shared';
  readonly excludeNodes?: readonly string[];
  readonly excludeSrlgs?: readonly number[];
  /** A domain tree, such as `AS100 AS200; AS100 AS300`. */
  readonly domains?: string;
}

/** One way to serve a policy. What it leaves out, it takes from the policy. */
export interface TreeCandidate extends TreeDesign {
  readonly name: string;
  /** Default 100. */
  readonly preference?: number;
}

/** A tree for the PCE to create and keep. `root` and `leaves` are anything that the topology finds a node by. */
export interface TreePolicy extends TreeDesign {
  readonly name: string;
  readonly root: string;
  readonly leaves: readonly string[];
  /** Default: one, named `default`. */
  readonly candidates?: readonly TreeCandidate[];
}

/** A design in the terms of the computation. */
export interface Wish {
  readonly objects: readonly PcepObject[];
  readonly refine?: (spec: Draft['spec']) => void;
  readonly spray?: boolean;
  readonly protect?: boolean | 'shared';
}

export const POLICIES = 'trees/';
export const policyKey = (name: string): string => POLICIES + encodeURIComponent(name);

type Test = readonly [expected: string, (value: unknown) => boolean];

const whole =
  (max: number) =>
  (value: unknown): boolean =>
    Number.isInteger(value) && (value as number) >= 0 && (value as number) <= max;
const isAmount = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value < Infinity;
const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const listOf =
  (test: (value: unknown) => boolean) =>
  (value: unknown): boolean =>
    Array.isArray(value) && value.every(test);
const oneOf = (...values: readonly unknown[]): Test => [
  `one of ${values.join(', ')}`,
  (value) => values.includes(value),
];

const WORD: Test = ['from 0 to 4294967295', whole(0xffffffff)];
const PRIORITY: Test = ['from 0 to 7', whole(7)];
const NODES: Test = ['a list of nodes', listOf(isText)];
/** A symbolic name is `POLICY/CANDIDATE`, and a PCC's own tree is called `ROOT#ID`. */
const NAME: Test = [
  'from 1 to 48 characters, without / or #',
  (value) => typeof value === 'string' && /^[^/#\p{Surrogate}]{1,48}$/u.test(value),
];

const DESIGN: Record<keyof TreeDesign, Test> = {
  objective: oneOf('shortest', 'cheapest'),
  spray: oneOf(true, false),
  protect: oneOf(true, false, 'shared'),
  metric: oneOf(...LINK_METRICS),
  bandwidth: ['a number of bits per second', isAmount],
  bounds: [
    `a limit on one of ${LINK_METRICS.join(', ')}`,
    (value) => {
      const [first, second] = typeof value === 'object' && value ? Object.entries(value) : [[]];
      return (
        !second && (!first || ((LINK_METRICS as readonly unknown[]).includes(first[0]) && isAmount(first[1])))
      );
    },
  ],
  excludeAny: WORD,
  includeAny: WORD,
  includeAll: WORD,
  setupPriority: PRIORITY,
  holdPriority: PRIORITY,
  excludeNodes: NODES,
  excludeSrlgs: ['a list of SRLGs', listOf(whole(0xffffffff))],
  domains: [
    'sequences of domains',
    (value) => isText(value) && new DomainTree(value as string).routes.length > 0,
  ],
};
const CANDIDATE = { name: NAME, preference: WORD, ...DESIGN };
const POLICY: Record<string, Test> = {
  name: NAME,
  root: ['a node', isText],
  leaves: NODES,
  candidates: [
    'a list of 1 to 16',
    (value) => Array.isArray(value) && value.length > 0 && value.length <= 16,
  ],
  ...DESIGN,
};

function checkFields(
  value: unknown,
  tests: Record<string, Test>,
  required: readonly string[],
  path: string,
): void {
  const refuse = (problem: string): never => {
    throw new PcepError('bad-value', problem, { path });
  };
  if (typeof value !== 'object' || !value) return refuse(`expected an object, got ${quote(value)}`);
  for (const key of new Set([...required, ...Object.keys(value)])) {
    const field: unknown = Reflect.get(value, key);
    if (!Object.hasOwn(tests, key)) refuse(`${quote(key)} is none of ${Object.keys(tests).join(', ')}`);
    if ((field !== undefined || required.includes(key)) && !tests[key]![1](field))
      refuse(`${key} must be ${tests[key]![0]}, not ${quote(field)}`);
  }
}

/** The policy as it is stored. Throws `bad-value` for one that makes no sense. */
export function checkedPolicy(policy: TreePolicy, maxLeaves: number): TreePolicy & Json {
  checkFields(policy, POLICY, ['name', 'root', 'leaves'], 'tree');
  policy.candidates?.forEach((candidate, i, all) => {
    const path = `tree.candidates[${i}]`;
    checkFields(candidate, CANDIDATE, ['name'], path);
    if (all.findIndex((other) => other?.name === candidate.name) < i)
      throw new PcepError('bad-value', `two candidate paths are named ${quote(candidate.name)}`, { path });
  });
  const leaves = [...new Set(policy.leaves)];
  if (leaves.length > maxLeaves)
    throw new PcepError('bad-value', `${leaves.length} leaves are more than ${maxLeaves}`, { path: 'tree' });
  return JSON.parse(JSON.stringify({ ...policy, leaves })) as TreePolicy & Json;
}

/** Each with all that it takes from the policy. */
export function candidatesOf(policy: TreePolicy): (TreeCandidate & { readonly preference: number })[] {
  const shared = Object.fromEntries(Object.entries(policy).filter(([key]) => Object.hasOwn(DESIGN, key)));
  return (policy.candidates ?? [{ name: 'default' }]).map((one) => ({
    preference: DEFAULT_PREFERENCE,
    ...shared,
    ...one,
  }));
}

export function wishOf(design: TreeDesign): Wish {
  const { objective, spray, protect, domains, excludeNodes: nodes = [], excludeSrlgs: srlgs = [] } = design;
  const objects = [
    ...attributeObjects(design, true),
    Objective({ code: objective === 'cheapest' ? 'mct' : 'spt' }),
    ...(domains ? new DomainTree(domains).routes : []),
  ];
  const refine: Wish['refine'] = (spec) => {
    if (nodes.length || srlgs.length) spec.exclude = [...(spec.exclude ?? []), { nodes, srlgs }];
  };
  return { objects, refine, spray, protect };
}
