import { type Command, Option } from 'commander';
import { type ClientOptions, httpOption, withClient } from '../client/client.js';
import { policies } from '../client/columns.js';
import { tableOf } from '../client/table.js';
import { Status } from '../failure.js';
import type { PolicyView } from '../http/resources/policies.js';
import { bandwidthValue, boundsValue, collect, invalid, metricValue, wholeValue } from '../paths/values.js';
import type { Terminal } from '../terminal.js';

interface Options extends ClientOptions {
  readonly wait: number;
  readonly force?: boolean;
  readonly unset?: readonly string[];
}

const u32 = wholeValue(0, 0xffffffff);

/** The flags that state a policy. They are those of `pcepkit path` where it has the same. */
function policyFlags(): Option[] {
  const flag = <T>(flags: string, description: string, parse: (text: string, earlier: T) => T): Option =>
    new Option(flags, description).argParser(parse);
  return [
    new Option('--to <node>', 'the endpoint: a node or an address'),
    flag('--colour <n>', 'without one it is a plain PCE-initiated LSP', u32),
    flag('--preference <n>', 'among the candidate paths of one colour', u32),
    flag('--binding-sid <sid>', 'a label, an IPv6 address or any', (text) =>
      /^\d+$/.test(text) ? Number(text) : text,
    ),
    new Option('--setup <type>', 'how the path is set up (default: sr-mpls)').choices([
      'sr-mpls',
      'srv6',
      'rsvp-te',
    ]),
    flag('--metric <name>', 'what to minimise: igp, te, delay, hops, delay-variation or loss', metricValue),
    flag('--max <metric=value>', 'an upper bound, such as delay=20ms (repeatable)', boundsValue),
    flag('--bandwidth <rate>', 'bits per second to book, such as 10G', bandwidthValue),
    flag('--priority <0-7>', 'the setup priority', wholeValue(0, 7)),
    flag('--hold-priority <0-7>', 'the holding priority (default: the setup priority)', wholeValue(0, 7)),
    ...Object.entries({ 'exclude-any': 'none', 'include-any': 'one', 'include-all': 'all' }).map(
      ([name, share]) => flag(`--${name} <mask>`, `use only links with ${share} of these colours`, u32),
    ),
    flag('--via <places>', 'nodes, ASes and areas to pass, in order (repeatable)', collect),
    flag('--avoid <places>', 'the same, or srlg:7, to keep off (repeatable)', collect),
    flag('--labels <list>', 'an explicit path, such as 16002,16004, which is never moved', (text) =>
      text
        .trim()
        .split(/[\s,]+/)
        .map(wholeValue(0, 0xfffff)),
    ),
  ];
}

/** Where the API's name is not the flag's. */
const FIELDS: Readonly<Record<string, string>> = { to: 'endpoint', max: 'bounds', priority: 'setupPriority' };
const fieldOf = (attribute: string): string => FIELDS[attribute] ?? attribute;

function unsetValue(text: string, earlier: readonly string[] = []): string[] {
  const optional = policyFlags().slice(1);
  const attributeOf = (name: string): string =>
    optional.find((flag) => flag.name() === name.trim())?.attributeName() ??
    invalid(`any of ${optional.map((flag) => flag.name()).join(', ')}`);
  return [...earlier, ...text.split(',').map(attributeOf)];
}

function fieldsOf(options: Options): Record<string, unknown> {
  const fields = Object.fromEntries<unknown>((options.unset ?? []).map((name) => [fieldOf(name), null]));
  for (const flag of policyFlags()) {
    const [field, value] = [
      fieldOf(flag.attributeName()),
      Reflect.get(options, flag.attributeName()) as unknown,
    ];
    if (value === undefined) continue;
    if (field in fields) throw new Error(`${flag.long} is both set and unset`);
    fields[field] = value;
  }
  return fields;
}

function report(policy: PolicyView | undefined, { json, wait }: Options, terminal: Terminal): void {
  if (!policy) return;
  terminal.print(json ? JSON.stringify(policy) : tableOf([policy], policies));
  const problem = policy.error ?? (policy.state === 'up' ? undefined : `the policy is still ${policy.state}`);
  if (wait && problem) terminal.fail(Status.no, `${problem}; the change is stored, and the PCE keeps trying`);
}

export function registerPolicy(program: Command, terminal: Terminal): void {
  const policy = program.command('policy').description('create, change or delete a policy on a running PCE');
  function verb(name: string, description: string, flags: readonly Option[]): Command {
    const command = policy
      .command(name)
      .description(description)
      .argument('<head-end>', 'the router where it starts')
      .argument('<name>', 'its name on that router');
    for (const flag of flags) command.addOption(flag);
    return command
      .option(
        '--wait <seconds>',
        'how long to wait for the router; 0 only stores the change',
        wholeValue(0, 240),
        10,
      )
      .addOption(httpOption())
      .option('--json', "print the API's JSON");
  }
  const send = (method: string, path: string[], options: Options, body?: object): Promise<void> =>
    withClient(options, terminal, async (client) => {
      const query = { wait: options.wait, force: options.force };
      report(await client.call(method, ['policies', ...path], query, body), options, terminal);
    });

  const [to, ...optional] = policyFlags();
  verb('create', 'store a policy, and set it up on its router', [
    to!.makeOptionMandatory(),
    ...optional,
  ]).action((headEnd: string, name: string, options: Options) =>
    send('POST', [], options, { headEnd, name, ...fieldsOf(options) }),
  );
  const unset = new Option('--unset <flags>', 'remove these, such as bandwidth,via').argParser(unsetValue);
  verb('change', 'change what is given, and keep the rest', [...policyFlags(), unset]).action(
    (headEnd: string, name: string, options: Options) => {
      const patch = fieldsOf(options);
      if (!Object.keys(patch).length)
        throw new Error('give at least one thing to change, such as --metric delay');
      return send('PATCH', [headEnd, name], options, patch);
    },
  );
  const force = new Option('--force', 'forget it at once, and tell no router');
  verb('delete', 'remove it from its router, and then forget it', [force]).action(
    (headEnd: string, name: string, options: Options) => send('DELETE', [headEnd, name], options),
  );
}
